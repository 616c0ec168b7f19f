//! A file that appears whole or not at all.

use std::fs::{self, File, Permissions};
use std::io;
use std::os::fd::AsRawFd;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use nix::fcntl::{AT_FDCWD, AtFlags};
use tempfile::{Builder, TempPath};

/// Where Linux shows the open files, nameless ones too.
const DESCRIPTORS: &str = "/proc/self/fd";

/// Dropped without [`PendingFile::commit`], it leaves nothing behind.
pub struct PendingFile {
    file: File,
    /// A file without a name vanishes even if the process is killed. Not every file system has such files.
    name: Option<TempPath>,
    target: PathBuf,
}

impl PendingFile {
    pub fn create(target: &Path) -> io::Result<Self> {
        // Replace what a symbolic link points to, and keep the link.
        let target = if target.is_symlink() { fs::canonicalize(target) } else { std::path::absolute(target) }?;
        if let Some(file) = nameless_file(directory(&target)) {
            return Ok(PendingFile { file, name: None, target });
        }
        let named = hidden_name().permissions(Permissions::from_mode(0o666)).tempfile_in(directory(&target))?;
        let (file, name) = named.into_parts();
        Ok(PendingFile { file, name: Some(name), target })
    }

    pub fn file(&self) -> &File {
        &self.file
    }

    /// Links the file into place, or renames it over an earlier one. There is no sync: the checksum shows a loss.
    pub fn commit(self) -> io::Result<()> {
        let link = |name: &Path| {
            let descriptor = Path::new(DESCRIPTORS).join(self.file.as_raw_fd().to_string());
            Ok(nix::unistd::linkat(AT_FDCWD, &descriptor, AT_FDCWD, name, AtFlags::AT_SYMLINK_FOLLOW)?)
        };
        let name = match self.name {
            Some(name) => name,
            None if link(&self.target).is_ok() => return Ok(()),
            None => hidden_name().make_in(directory(&self.target), link)?.into_temp_path(),
        };
        Ok(name.persist(&self.target)?)
    }
}

fn directory(target: &Path) -> &Path {
    target.parent().unwrap_or(target)
}

fn hidden_name() -> Builder<'static, 'static> {
    let mut builder = Builder::new();
    builder.prefix(".convert-").suffix(".tmp");
    builder
}

#[cfg(target_os = "linux")]
fn nameless_file(directory: &Path) -> Option<File> {
    use std::os::unix::fs::OpenOptionsExt;

    let file = File::options().write(true).custom_flags(nix::libc::O_TMPFILE).open(directory).ok()?;
    Path::new(DESCRIPTORS).exists().then_some(file)
}

#[cfg(not(target_os = "linux"))]
fn nameless_file(_: &Path) -> Option<File> {
    None
}
