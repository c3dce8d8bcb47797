//! Running the real program in a scratch folder.

use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

/// A file under `tests/data`.
pub fn fixture(name: &str) -> PathBuf {
    existing("tests/data", name)
}

/// A file under `examples/data`.
pub fn sample(name: &str) -> PathBuf {
    existing("examples/data", name)
}

fn existing(folder: &str, name: &str) -> PathBuf {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(folder).join(name);
    assert!(path.exists(), "{} is missing", path.display());
    path
}

/// An empty working directory. It is kept, and named, if the test fails.
pub struct Sandbox(TempDir);

/// What a run printed, and how it ended.
#[derive(Debug)]
pub struct Run {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Sandbox {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// A sandbox that holds copies of these files.
    pub fn with(files: impl IntoIterator<Item = PathBuf>) -> Self {
        let sandbox = Self::new();
        for file in files {
            std::fs::copy(&file, sandbox.0.path().join(file.file_name().unwrap())).unwrap();
        }
        sandbox
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// The program with the words of `line` as its arguments, ready to start.
    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_hyperfold"));
        command.args(line.split_whitespace()).current_dir(self.0.path());
        command
    }

    /// Runs a line that must succeed.
    #[track_caller]
    pub fn run(&self, line: &str) -> Run {
        let run = Run::of(&mut self.command(line));
        assert_eq!(run.code, Some(0), "hyperfold {line}\n{}{}", run.stdout, run.stderr);
        run
    }

    /// Runs a line with `--json`, and parses its report.
    #[track_caller]
    pub fn report(&self, line: &str) -> Value {
        serde_json::from_str(&self.run(&format!("{line} --json")).stdout).unwrap()
    }

    /// Runs a line that must exit with `code`, and with a message that holds each of `words`.
    #[track_caller]
    pub fn refuses(&self, line: &str, code: i32, words: &[&str]) {
        let run = Run::of(&mut self.command(line));
        assert_eq!(run.code, Some(code), "hyperfold {line}\n{}", run.stderr);
        for word in words {
            assert!(run.stderr.contains(word), "no `{word}` in: {}", run.stderr);
        }
    }
}

impl Drop for Sandbox {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.0.disable_cleanup(true);
            eprintln!("this test's files are in {}", self.0.path().display());
        }
    }
}

impl Run {
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Self {
            code: output.status.code(),
            stdout: text(&output.stdout),
            stderr: text(&output.stderr),
        }
    }
}
