//! Prints the table of operations as TypeScript. `scripts/build-core.ts` keeps it as `ts/engine/core/operations.ts`.

use std::collections::BTreeSet;
use ts_rs::{Config, TS, TypeVisitor};
use volcast_core::error::Result;
use volcast_core::progress::Progress;
use volcast_wasm::ops::{self, Table};

#[derive(Default)]
struct Listing {
    config: Config,
    names: Vec<&'static str>,
    signatures: String,
    /// Two different types of one name are both kept, so that `tsc` refuses them. `#[ts(rename)]` parts them.
    declarations: BTreeSet<String>,
}

impl TypeVisitor for Listing {
    fn visit<T: TS + 'static + ?Sized>(&mut self) {
        T::visit_generics(self);
        // Only structs and enums have a path, and need declaring.
        if T::output_path().is_some() && self.declarations.insert(T::decl(&self.config)) {
            T::visit_dependencies(self);
        }
    }
}

impl Table<'static> for Listing {
    fn add<I: TS + 'static, O: TS + 'static>(&mut self, name: &'static str, _: impl FnOnce(I) -> Result<O>) {
        let (input, output) = (I::name(&self.config), O::name(&self.config));
        self.names.push(name);
        self.signatures += &format!("'{name}': {{ input: {input}; output: {output} }};\n");
        self.visit::<(I, O)>();
    }
}

fn main() {
    // Integers of every width cross as doubles.
    let mut listing = Listing { config: Config::new().with_large_int("number"), ..Listing::default() };
    ops::lean(&mut listing, Progress::SILENT);
    println!("export const LEAN: readonly (keyof Operations)[] = {:?};\n", listing.names);
    ops::full(&mut listing, Progress::SILENT, &[]);
    println!("export interface Operations {{\n{}}}", listing.signatures);
    for declaration in listing.declarations {
        println!("\nexport {declaration}");
    }
}
