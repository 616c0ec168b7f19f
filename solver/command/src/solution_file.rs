//! The competition's protocol for a file. The file exists only once it holds an answer.

use std::ffi::CString;
use std::fs::{self, File};
use std::io::{self, Write};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::MetadataExt;
use std::path::Path;

use arcwise_interface::Verdict;
use nix::fcntl::{OFlag, open};
use nix::sys::stat::Mode;
use nix::unistd::unlink;

use super::findings::{Ending, Findings};
use super::instance;

pub struct SolutionFile {
    name: String,
    /// Ready for a system call, which then needs no allocation.
    path: CString,
    /// A device, a pipe or a link is written to, but never removed.
    removable: bool,
    file: Option<File>,
}

impl SolutionFile {
    /// Removes an earlier run's answer, and makes sure before the search that ours can be written.
    pub fn clear(path: &Path, instance: Option<&Path>) -> Result<SolutionFile, String> {
        let name = instance::name(path);
        let identity = |path: &Path| path.metadata().ok().map(|found| (found.dev(), found.ino()));
        if instance.and_then(identity).is_some_and(|instance| identity(path) == Some(instance)) {
            return Err(format!("{name}: the solution file would replace the instance"));
        }
        let refusal = |error: io::Error| format!("{name}: {error}");
        let removable = path.symlink_metadata().map_or(true, |found| found.is_file() || found.is_dir());
        if removable || path.is_file() {
            File::create(path).map_err(refusal)?;
        }
        if removable {
            fs::remove_file(path).map_err(refusal)?;
        }
        let path = CString::new(path.as_os_str().as_bytes()).map_err(|error| refusal(error.into()))?;
        Ok(SolutionFile { name, path, removable, file: None })
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn assignment(&mut self, findings: &Findings) -> io::Result<()> {
        if !findings.optimises() {
            return Ok(());
        }
        writeln!(self.open()?, "SOL {}", findings.instantiation(Verdict::Unknown))
    }

    pub fn finish(&mut self, findings: &Findings, ending: Ending) -> io::Result<()> {
        let written = self.write_answer(findings, ending);
        // Half a CSP answer would be a wrong one. Of the `SOL` lines, the last whole one still counts.
        if written.is_err() && self.removable && !findings.optimises() {
            let _ = unlink(self.path.as_c_str());
        }
        written
    }

    fn write_answer(&mut self, findings: &Findings, ending: Ending) -> io::Result<()> {
        match findings.verdict(ending) {
            Verdict::Unsatisfiable => writeln!(self.open()?, "UNSAT")?,
            Verdict::Optimum => writeln!(self.open()?, "OPTIMUM")?,
            Verdict::Satisfiable if findings.optimises() => {}
            Verdict::Satisfiable => writeln!(self.open()?, "SAT\n{}", findings.instantiation(Verdict::Satisfiable))?,
            _ => return Ok(()),
        }
        findings.diagnostics().iter().try_for_each(|(class, count)| writeln!(self.open()?, "{class} {count}"))
    }

    fn open(&mut self) -> io::Result<&mut File> {
        let flags = OFlag::O_WRONLY | OFlag::O_CREAT | OFlag::O_APPEND;
        let file = match self.file.take() {
            Some(file) => file,
            None => open(self.path.as_c_str(), flags, Mode::from_bits_truncate(0o666))?.into(),
        };
        Ok(self.file.insert(file))
    }
}
