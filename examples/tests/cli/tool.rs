//! Running the tools.

use serde_json::Value;
use std::io::Write;
use std::process::{Command, Stdio};

pub const LINDA: &str = env!("CARGO_BIN_EXE_linda");
pub const BCCSP: &str = env!("CARGO_BIN_EXE_bccsp");
pub const CCS: &str = env!("CARGO_BIN_EXE_ccs");
/// The CCS of the first release, which has no `#[notation]`.
pub const RELEASED_CCS: &str = env!("CARGO_BIN_EXE_released-ccs");
pub const IMP: &str = env!("CARGO_BIN_EXE_imp");

pub struct Run {
    pub code: i32,
    pub out: String,
    pub err: String,
}

pub fn run_with(tool: &str, args: &[&str], input: &[u8]) -> Run {
    let mut child = Command::new(tool)
        .args(args)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    child.stdin.take().unwrap().write_all(input).unwrap();
    let output = child.wait_with_output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Run { code: output.status.code().unwrap(), out, err }
}

pub fn run(tool: &str, args: &[&str]) -> Run {
    run_with(tool, args, b"")
}

pub fn report(tool: &str, args: &[&str]) -> Value {
    serde_json::from_str(&run(tool, &[args, &["--json"]].concat()).out).unwrap()
}
