//! The real compiler, on programs that use this crate.

use serde_json::Value;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;
use tempfile::TempDir;

fn json_lines(bytes: &[u8]) -> impl Iterator<Item = Value> {
    bytes.split(|&byte| byte == b'\n').filter_map(|line| serde_json::from_slice(line).ok())
}

/// The compiled library `tss`.
static LIBRARY: LazyLock<PathBuf> = LazyLock::new(|| {
    let built = Command::new(env!("CARGO"))
        .args(["build", "-p", "tss-lang", "--message-format=json"])
        .output()
        .unwrap();
    assert!(built.status.success(), "{}", String::from_utf8_lossy(&built.stderr));
    let artifact = json_lines(&built.stdout).find(|it| it["target"]["name"] == "tss").unwrap();
    artifact["filenames"][0].as_str().unwrap().into()
});

#[derive(Debug)]
pub struct CompileError {
    pub message: String,
    /// The lines that it points at, or that led to a macro that it points into.
    pub lines: Vec<usize>,
}

pub struct Program(TempDir);

/// It is unoptimised, as users first build it, unless it has the line `//@ optimised`.
pub fn compile(source: &str) -> Result<Program, Vec<CompileError>> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("main.rs"), source).unwrap();
    let output = Command::new(std::env::var_os("RUSTC").unwrap_or("rustc".into()))
        .args(["--edition=2024", "--error-format=json", "-Awarnings", "-Cstrip=debuginfo"])
        .args(source.contains("//@ optimised\n").then_some("-Copt-level=1"))
        .arg(format!("--extern=tss={}", LIBRARY.display()))
        .arg("-L")
        .arg(LIBRARY.with_file_name("deps"))
        .arg("--out-dir")
        .args([folder.path(), &folder.path().join("main.rs")])
        .output()
        .unwrap();
    if output.status.success() {
        return Ok(Program(folder));
    }
    let errors = json_lines(&output.stderr).filter(|it| it["level"] == "error" && it["spans"][0].is_object());
    let errors = errors.map(|error| {
        let primary = error["spans"].as_array().unwrap().iter().find(|span| span["is_primary"] == true);
        let spans = std::iter::successors(primary, |span| span["expansion"].get("span"));
        let spans = spans.filter(|span| Path::new(span["file_name"].as_str().unwrap()).ends_with("main.rs"));
        let lines = spans.map(|span| span["line_start"].as_u64().unwrap() as usize).collect();
        CompileError { message: error["message"].as_str().unwrap().into(), lines }
    });
    let errors: Vec<_> = errors.collect();
    assert!(!errors.is_empty(), "{}", String::from_utf8_lossy(&output.stderr));
    Err(errors)
}

impl Program {
    /// What it prints. It must exit with 0.
    pub fn run(&self) -> String {
        let output = Command::new(self.0.path().join("main")).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    }
}
