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

pub fn render<P: Process>(exhibit: &Exhibit<P>, graph: Graph<'_, P>, max_states: usize) -> Result<String> {
    let data = serde_json::to_string(&survey::survey(exhibit, graph, max_states)?);
    // Without a `<`, no text can end the element that holds it.
    let data = data.map_err(|error| failed(error.into()))?.replace('<', "\\u003c");
    let (mut page, mut rest) = (String::new(), TEMPLATE);
    while let Some((before, (name, after))) =
        rest.split_once("{{").and_then(|(a, b)| Some((a, b.split_once("}}")?)))
    {
        page.extend([before, if name == "data" { &data } else { part(name) }]);
        rest = after;
    }
    Ok(page + rest)
}
