//! Tells the language of a file by its content, and runs the reader of that language.

use std::io::Read;

use arcwise_format::stated::Language;

use crate::error::Fault;
use crate::input::{self, Document};
use crate::output::{Output, Transcript};
use crate::{cfn, wcsp, xcsp2, xcsp3};

pub fn transcribe(file: impl Read, mut output: Output) -> Result<Transcript, Fault> {
    let (start, text) = input::text(file).map_err(|error| Fault::at(1, error))?;
    let language = match start.trim_ascii_start().first() {
        None | Some(b'<') => read_xml(Document::new(text), &mut output)?,
        _ if cfn::is_start(&start) => cfn::read(text, &mut output).map(|()| Language::Cfn)?,
        _ if wcsp::is_header(&start) => wcsp::read(text, &mut output).map(|()| Language::Wcsp)?,
        _ => {
            return Err(Fault::at(
                1,
                "expected XML, a .cfn file, or the header of a .wcsp file: a name and four numbers",
            ));
        }
    };
    output.finish(language)
}

fn read_xml(mut document: Document, output: &mut Output) -> Result<Language, Fault> {
    let root = document.child()?.ok_or_else(|| Fault::at(1, "there is no root element"))?;
    if root.name != "instance" {
        return Err(Fault::at(root.line, format!("the root element is <{}>, but XCSP has <instance>", root.name)));
    }
    let format = root.optional("format").unwrap_or_default().to_ascii_uppercase();
    let language = match format.trim_start_matches("XCSP").trim_start().starts_with('3') {
        true => xcsp3::read(&mut document, &root, output).map(|()| Language::Xcsp3)?,
        false => xcsp2::read(&mut document, &root, output).map(|()| Language::Xcsp2)?,
    };
    // Reading on to the end of the file finds trailing junk, and lets a decompressor verify its checksum.
    document.nothing(&root).map(|()| language)
}
