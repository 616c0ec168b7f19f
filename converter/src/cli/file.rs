//! Converts one file into another.

use std::fs;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::os::unix::fs::MetadataExt;
use std::path::Path;

use arcwise_format::forms::Builder;

use super::output::PendingFile;
use crate::error::{Error, Fault};
use crate::input::{self, STANDARD_STREAM};
use crate::language::transcribe;
use crate::output::{Output, Transcript};

/// Gathers small relations into few system calls.
const WRITE_BUFFER_BYTES: usize = 1 << 16;

/// Returns the warnings. On failure `output` is as it was.
pub fn convert(input: &Path, output: &Path) -> Result<Vec<Error>, Error> {
    let locate = |fault: Fault| fault.in_file(input::name(input));
    let warnings = convert_unlocated(input, output).map_err(locate)?;
    Ok(warnings.into_iter().map(locate).collect())
}

fn convert_unlocated(input: &Path, output: &Path) -> Result<Vec<Fault>, Fault> {
    let unwritable = |error: io::Error| Fault::general(format!("cannot write {}: {error}", output.display()));
    let file = input::open(input)?;
    if let Some(mut stream) = stream(output).map_err(unwritable)? {
        // A stream cannot take back what it was given, so it gets nothing until all is known to be good.
        let Transcript { bytes, warnings } = transcribe(file, Output::default())?;
        return match stream.write_all(&bytes).and_then(|()| stream.flush()) {
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(unwritable(error)),
            _ => Ok(warnings),
        };
    }
    if identity(input).is_some_and(|input| Some(input) == identity(output)) {
        return Err(Fault::general("the output would replace the input"));
    }
    let pending = PendingFile::create(output).map_err(unwritable)?;
    let mut sink = BufWriter::with_capacity(WRITE_BUFFER_BYTES, pending.file());
    let mut write = |builder: &mut Builder| builder.drain(&mut sink).map_err(unwritable);
    let Transcript { bytes, warnings } = transcribe(file, Output::with_sink(&mut write))?;
    sink.write_all(&bytes).and_then(|()| sink.flush()).map_err(unwritable)?;
    drop(sink);
    pending.commit().map_err(unwritable)?;
    Ok(warnings)
}

/// The output as a stream, if it is one that a rename must not replace: standard output, a device or a pipe.
fn stream(output: &Path) -> io::Result<Option<Box<dyn Write>>> {
    if output == Path::new(STANDARD_STREAM) {
        if io::stdout().is_terminal() {
            return Err(io::Error::other("standard output is a terminal; name a file with -o"));
        }
        return Ok(Some(Box::new(io::stdout())));
    }
    if fs::metadata(output).is_ok_and(|metadata| !metadata.is_file()) {
        return Ok(Some(Box::new(fs::File::options().write(true).open(output)?)));
    }
    Ok(None)
}

fn identity(path: &Path) -> Option<(u64, u64)> {
    fs::metadata(path).ok().map(|metadata| (metadata.dev(), metadata.ino()))
}
