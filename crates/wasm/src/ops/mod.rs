//! The table of operations. It is read in two ways: to answer a request, and by `bin/operations.rs` to write
//! each operation's input and output types for TypeScript.

use crate::wire::{self, Bytes, Reader};
use serde::{Deserialize, Serialize};
use ts_rs::TS;
use volcast_core::error::{Error, Result};
use volcast_core::progress::Progress;

mod garch;
mod latent;
mod learn;
mod portfolio;
mod stats;
mod ticks;
mod tracks;

/// Is shown every operation in turn. An input may borrow from a request that lives for `'a`.
pub trait Table<'a> {
    fn add<I, O>(&mut self, name: &'static str, work: impl FnOnce(I) -> Result<O>)
    where
        I: Deserialize<'a> + TS + 'a,
        O: Serialize + TS + 'static;
}

/// The operations of every build. A page that fits one GARCH downloads them all, so new ones go in [`full`].
pub fn lean<'a>(table: &mut impl Table<'a>, progress: Progress) {
    garch::operations(table, progress);
    stats::estimators(table, progress);
}

/// The operations that the lean build leaves out. `attachment` holds bytes too many to encode with the input.
pub fn full<'a>(table: &mut impl Table<'a>, progress: Progress, attachment: &[u8]) {
    garch::extras(table);
    latent::operations(table, progress);
    stats::filters(table);
    stats::hypothesis_tests(table, progress);
    learn::learners(table, progress);
    learn::networks(table, progress);
    portfolio::operations(table, progress);
    ticks::operations(table, attachment);
    tracks::operations(table, attachment);
}

/// One call from JavaScript. It runs the operation that it names, and passes over the others.
struct Call<'a> {
    operation: &'a str,
    input: Reader<'a>,
    response: Option<Result<Vec<u8>>>,
}

impl<'a> Table<'a> for Call<'a> {
    fn add<I: Deserialize<'a>, O: Serialize>(&mut self, name: &str, work: impl FnOnce(I) -> Result<O>) {
        if name == self.operation {
            self.response = Some(run(&mut self.input, work));
        }
    }
}

/// Decodes the input, runs `work` on it and encodes the result.
// Engines optimise whole functions, so an operation that is used should not drag in the others.
#[inline(never)]
fn run<'a, I: Deserialize<'a>, O: Serialize>(
    input: &mut Reader<'a>,
    work: impl FnOnce(I) -> Result<O>,
) -> Result<Vec<u8>> {
    Ok(wire::encode(&(None::<()>, work(input.read()?)?))?)
}

fn answer_each(requests: Vec<&[u8]>) -> Result<Vec<Bytes>> {
    Ok(requests.iter().map(|request| Bytes(answer(request, &[], Progress::SILENT))).collect())
}

fn dispatch(mut input: Reader, attachment: &[u8], progress: Progress) -> Result<Vec<u8>> {
    let operation = input.read()?;
    if operation == "bundle" {
        return run(&mut input, answer_each);
    }
    let mut call = Call { operation, input, response: None };
    lean(&mut call, progress);
    if cfg!(feature = "full") && call.response.is_none() {
        full(&mut call, progress, attachment);
    }
    call.response.unwrap_or_else(|| Err(Error::Internal(format!("the core has no operation {operation}"))))
}

/// Turns a request (the operation's name, then its input) into `[null, output]` or `[code, message]`.
pub fn answer(request: &[u8], attachment: &[u8], progress: Progress) -> Vec<u8> {
    dispatch(Reader::new(request), attachment, progress)
        .unwrap_or_else(|error| wire::encode(&(error.code(), error.to_string())).unwrap_or_default())
}
