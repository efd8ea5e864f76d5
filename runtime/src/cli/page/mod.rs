//! `--html`: one page that needs no network.
//!
//! `survey` gathers an [`Atlas`](atlas::Atlas), which the page gets as JSON. Its scripts put every text of it into the document as
//! text, never as markup.

mod atlas;
mod survey;
mod texts;

pub use survey::Graph;

use super::exhibit::Exhibit;
use crate::base::error::{Result, failed};
use crate::process::Process;
use std::io::{BufWriter, Write};

const TEMPLATE: &str = include_str!("web/page.html");

/// What takes the place of `{{name}}` in the template, other than the data.
fn part(name: &str) -> &'static str {
    match name {
        "page.css" => include_str!("web/page.css"),
        "dagre/LICENSE" => include_str!("web/dagre/LICENSE"),
        // Its last lines are comments that name files which are not there.
        "dagre/dagre.min.js" => {
            include_str!("web/dagre/dagre.min.js").split("\n/*!").next().unwrap_or_default()
        }
        "atlas.js" => include_str!("web/atlas.js"),
        "graph.js" => include_str!("web/graph.js"),
        "details.js" => include_str!("web/details.js"),
        "page.js" => include_str!("web/page.js"),
        _ => unreachable!("the template has no other part"),
    }
}

pub fn write<P: Process>(
    exhibit: &Exhibit<P>,
    graph: Graph<'_, P>,
    max_states: usize,
    out: &mut dyn Write,
) -> Result<()> {
    render(&survey::survey(exhibit, graph, max_states)?, out).map_err(failed)
}

fn render(atlas: &atlas::Atlas, out: &mut dyn Write) -> std::io::Result<()> {
    // Without a `<`, no text can end the element that holds it.
    let data = serde_json::to_string(atlas)?.replace('<', "\\u003c");
    let (mut out, mut rest) = (BufWriter::new(out), TEMPLATE);
    while let Some((before, (name, after))) =
        rest.split_once("{{").and_then(|(a, b)| Some((a, b.split_once("}}")?)))
    {
        out.write_all(before.as_bytes())?;
        out.write_all(if name == "data" { &data } else { part(name) }.as_bytes())?;
        rest = after;
    }
    out.write_all(rest.as_bytes()).and_then(|()| out.flush())
}
