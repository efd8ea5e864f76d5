//! The languages and laws of `tests/catalogue`, `tests/calculi` and `tests/silent`.

/// A language of the catalogue.
#[derive(Clone, Debug)]
pub struct Entry {
    /// The stem of its files.
    pub name: &'static str,
    /// The `tss!` body.
    pub rules: &'static str,
    /// Its laws, in file order.
    pub laws: Vec<CatalogueLaw>,
    /// Its invariants, in the same form.
    pub invariants: Vec<CatalogueLaw>,
}

/// A line of a `.laws` file.
#[derive(Clone, Debug)]
pub struct CatalogueLaw {
    /// The verdict.
    pub holds: bool,
    /// The name of the law.
    pub name: &'static str,
    /// The body of the law.
    pub body: &'static str,
}

macro_rules! entries {
    ($folder:literal: $($name:literal),*) => {
        vec![$(Entry {
            name: $name,
            rules: include_str!(concat!("../../", $folder, "/", $name, ".tss")),
            laws: include_str!(concat!("../../", $folder, "/", $name, ".laws")).lines().filter_map(law).collect(),
            invariants: invariants($folder, $name).lines().filter_map(law).collect(),
        }),*]
    };
}

macro_rules! invariants {
    ($($name:literal),*) => {
        fn invariants(folder: &str, name: &str) -> &'static str {
            match (folder, name) {
                $(("calculi", $name) => include_str!(concat!("../../calculi/", $name, ".invariants")),)*
                _ => "",
            }
        }
    };
}

invariants!("acp", "csp", "drt", "tpl");

/// Every language of the catalogue.
pub fn catalogue() -> Vec<Entry> {
    entries!["catalogue": "bccsp_d", "ccs", "linda", "peek", "priority", "traps"]
}

/// The published calculi of `tests/calculi`. The oracle cannot run those that have Rust items.
pub fn calculi() -> Vec<Entry> {
    entries!["calculi": "acp", "acp_fn", "bigstep", "ccs_static", "csp", "drt", "gkat", "gkat_fn", "hoare", "imp3", "theta", "tpl"]
}

/// The other languages of `tests/calculi`, which are about data.
pub fn data_calculi() -> Vec<Entry> {
    entries!["calculi": "counters", "judged", "memory", "ordered"]
}

/// The languages of `tests/silent`, whose laws are about rooted branching bisimilarity.
pub fn silent_calculi() -> Vec<Entry> {
    entries!["silent": "ccs", "shared", "traps"]
}

fn law(line: &'static str) -> Option<CatalogueLaw> {
    let (verdict, rest) = line.trim().split_once(' ')?;
    let (name, body) = rest.trim().split_once(' ').expect("a law has a name and a body");
    Some(CatalogueLaw {
        holds: verdict.parse().expect("a verdict is true or false"),
        name,
        body: body.trim(),
    })
}
