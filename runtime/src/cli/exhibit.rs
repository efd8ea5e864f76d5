//! What a command has to show, on its way to `--save` and `--html`.

use super::args::Page;
use super::exports::{Exports, Format};
use super::output::warn;
use super::page::{self, Graph};
use crate::base::error::Result;
use crate::process::Process;
use crate::saved::trace::{Run, to_json};

pub struct Exhibit<P: Process> {
    /// What the runs show, or what was found instead.
    pub about: String,
    /// There is at least one.
    pub runs: Vec<Run<P>>,
    /// If not, the runs only say where the graph starts.
    pub is_finding: bool,
}

impl<P: Process> Exhibit<P> {
    pub fn of(about: impl Into<String>, run: Run<P>) -> Self {
        Exhibit { about: about.into(), runs: vec![run], is_finding: true }
    }

    /// Writes both files, even if one fails.
    pub fn keep(&self, exports: &Exports, page: &Page, graph: Graph<'_, P>) -> Result<()> {
        self.save(exports).and(self.show(exports, page, graph))
    }

    pub fn save(&self, exports: &Exports) -> Result<()> {
        if !self.is_finding {
            nothing_to_save(exports);
            return Ok(());
        }
        exports.write_text(Format::Save, || to_json(&self.about, &self.runs))
    }

    pub fn show(&self, exports: &Exports, page: &Page, graph: Graph<'_, P>) -> Result<()> {
        exports.write_text(Format::Html, || page::render(self, graph, page.html_states))
    }
}

pub fn nothing_to_save(exports: &Exports) {
    if exports.wants(Format::Save) {
        warn("--save: there is no run to save, so no file was written");
    }
}

/// Whether a run would be written anywhere.
pub fn is_wanted(exports: &Exports) -> bool {
    exports.wants(Format::Save) || exports.wants(Format::Html)
}
