//! A start tag, and the faults that point at it.

use xml::attribute::OwnedAttribute;

use crate::error::Fault;
use crate::limits::TEXT_BYTES;

pub const NOT_UTF_8: &str =
    "the text is not UTF-8; name its encoding, as in <?xml version=\"1.0\" encoding=\"ISO-8859-1\"?>";

#[derive(Clone)]
pub struct Tag {
    /// Without a namespace prefix.
    pub name: String,
    pub line: u64,
    pub(super) attributes: Vec<OwnedAttribute>,
}

impl Tag {
    /// The names and trimmed values of the attributes that have no namespace prefix.
    pub fn attributes(&self) -> impl Iterator<Item = (&str, &str)> {
        let plain = self.attributes.iter().filter(|it| it.name.prefix.is_none());
        plain.map(|it| (it.name.local_name.as_str(), it.value.trim_ascii()))
    }

    pub fn optional(&self, name: &str) -> Option<&str> {
        self.attributes().find(|&(known, _)| known == name).map(|(_, value)| value)
    }

    pub fn required(&self, name: &str) -> Result<&str, Fault> {
        self.optional(name).ok_or_else(|| self.fault(format!("the attribute {name} is missing")))
    }

    /// The text of this element.
    pub fn decode(&self, content: Vec<u8>) -> Result<String, Fault> {
        String::from_utf8(content).map_err(|_| self.fault(NOT_UTF_8))
    }

    /// A fault at this tag, such as `constraint C7: message`.
    pub fn fault(&self, what: impl Into<Fault>) -> Fault {
        self.fault_at(self.line, what)
    }

    pub fn fault_at(&self, line: u64, what: impl Into<Fault>) -> Fault {
        match self.optional("name").or(self.optional("id")) {
            Some(name) => Fault::at(line, what).within(format_args!("{} {name}", self.name)),
            None => Fault::at(line, what).within(format_args!("<{}>", self.name)),
        }
    }

    pub fn unsupported_in(&self, parent: &Tag) -> Fault {
        parent.fault_at(self.line, Fault::unsupported(format!("the element <{}> is not supported here", self.name)))
    }
}

/// Appends a piece to the text of `tag`, within the limit.
pub fn gather(content: &mut Vec<u8>, piece: &[u8], tag: &Tag) -> Result<(), Fault> {
    if content.len() + piece.len() > TEXT_BYTES {
        return Err(tag.fault(Fault::unsupported(format!("its text exceeds the limit of {} MiB", TEXT_BYTES >> 20))));
    }
    content.extend_from_slice(piece);
    Ok(())
}
