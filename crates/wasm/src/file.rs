//! Files, read by the thread that parses them, straight into its own buffer.

use volcast_core::error::{Error, Result};
use volcast_core::parquet::Read;

/// Lends `work` the file at `path`, or with no path `attachment`.
pub fn with_source<T>(path: Option<&str>, attachment: &[u8], work: impl FnOnce(Read) -> T) -> Result<T> {
    let Some(path) = path else {
        return Ok(work(&mut |position, buffer| {
            let mut rest = &attachment[position.min(attachment.len() as u64) as usize..];
            std::io::Read::read(&mut rest, buffer).unwrap_or(0)
        }));
    };
    with_file(path, work)
        .ok_or_else(|| Error::Data(format!("Cannot read {path} any more. Check that it is still there.")))
}

/// There is no result if the file could not be opened, or a read failed.
fn with_file<T>(path: &str, work: impl FnOnce(Read) -> T) -> Option<T> {
    let (mut file, mut failed) = (File::open(path)?, false);
    let result = work(&mut |position, buffer| {
        let mut filled = 0;
        while filled < buffer.len() {
            match file.read_at(position + filled as u64, &mut buffer[filled..]) {
                Some(length @ 1..) => filled += length,
                outcome => {
                    failed |= outcome.is_none();
                    break;
                }
            }
        }
        filled
    });
    (!failed).then_some(result)
}

#[cfg(target_arch = "wasm32")]
struct File(i32);

#[cfg(target_arch = "wasm32")]
impl File {
    fn open(path: &str) -> Option<Self> {
        crate::with_port(|port| port.open(path)).filter(|&descriptor| descriptor >= 0).map(File)
    }

    fn read_at(&mut self, position: u64, buffer: &mut [u8]) -> Option<usize> {
        crate::with_port(|port| port.read(self.0, buffer, position as f64))?.try_into().ok()
    }
}

#[cfg(target_arch = "wasm32")]
impl Drop for File {
    fn drop(&mut self) {
        crate::with_port(|port| port.close(self.0));
    }
}

#[cfg(not(target_arch = "wasm32"))]
struct File(std::fs::File);

#[cfg(not(target_arch = "wasm32"))]
impl File {
    fn open(path: &str) -> Option<Self> {
        std::fs::File::open(path).ok().map(File)
    }

    fn read_at(&mut self, position: u64, buffer: &mut [u8]) -> Option<usize> {
        use std::io::{Read, Seek, SeekFrom};
        self.0.seek(SeekFrom::Start(position)).and_then(|_| self.0.read(buffer)).ok()
    }
}
