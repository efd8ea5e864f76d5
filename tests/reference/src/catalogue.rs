//! The languages and laws of `tests/catalogue`.

/// A language of the catalogue.
#[derive(Clone, Debug)]
pub struct Entry {
    /// The stem of its files.
    pub name: &'static str,
    /// The `tss!` body.
    pub rules: &'static str,
    /// Its laws, in file order.
    pub laws: Vec<CatalogueLaw>,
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

/// Every language of the catalogue.
pub fn catalogue() -> Vec<Entry> {
    macro_rules! entries {
        ($($name:literal),*) => {
            vec![$(Entry {
                name: $name,
                rules: include_str!(concat!("../../catalogue/", $name, ".tss")),
                laws: include_str!(concat!("../../catalogue/", $name, ".laws")).lines().filter_map(law).collect(),
            }),*]
        };
    }
    entries!["bccsp_d", "ccs", "linda", "peek", "priority", "traps"]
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
