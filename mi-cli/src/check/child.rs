//! Runs this command again in a process of its own, which answers in a file.

use std::path::Path;
use std::process::{self, Command, Stdio};
use std::time::{Duration, Instant};
use std::{env, fs, io, thread};

use serde::de::DeserializeOwned;

use crate::failure::Failure;

/// The child's answer, or how it ended without one, in words that follow "it". A failure that the child
/// reports is this process's failure too.
pub(super) fn ask<T: DeserializeOwned>(
    flags: &[String],
    timeout: Duration,
) -> Result<Result<T, String>, Failure> {
    let broken =
        |cause: io::Error| Failure::new(format!("cannot run the checks in a process of their own: {cause}"));
    let folder = tempfile::tempdir().map_err(broken)?;
    let file = folder.path().join("answer.json");
    let mut command = Command::new(env::current_exe().map_err(broken)?);
    command.args(env::args_os().skip(1).filter(|word| word != "--")).args(flags).arg("--answer").arg(&file);
    // What a plugin prints must not land in the result.
    let mut child = command.stdin(Stdio::null()).stdout(io::stderr()).spawn().map_err(broken)?;
    let start = Instant::now();
    let status = loop {
        match child.try_wait().map_err(broken)? {
            Some(status) => break status,
            None if start.elapsed() < timeout => thread::sleep(Duration::from_millis(5)),
            None => {
                child.kill().and_then(|()| child.wait()).map_err(broken)?;
                return Ok(Err(format!("did not finish in {} s (--timeout allows more)", timeout.as_secs())));
            }
        }
    };
    let answer: Option<Result<T, (String, u8)>> =
        fs::read(&file).ok().and_then(|json| serde_json::from_slice(&json).ok());
    match (answer, status.code()) {
        (Some(Ok(answer)), Some(0)) => Ok(Ok(answer)),
        (Some(Err((message, code))), _) => Err(Failure { message, code }),
        (_, Some(_)) => Ok(Err(format!("ended the process ({status})"))),
        (_, None) => Ok(Err(format!("crashed ({status})"))),
    }
}

/// Ends a child.
pub(super) fn answer(file: &Path, answer: Result<serde_json::Value, Failure>) -> ! {
    let answer = answer.map_err(|failure| (failure.message, failure.code));
    let written = serde_json::to_vec(&answer).map_err(io::Error::from).and_then(|json| fs::write(file, json));
    process::exit(i32::from(written.is_err()))
}
