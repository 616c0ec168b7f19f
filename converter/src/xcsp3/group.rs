//! `<group>` and `<slide>`: a template that is stored once, and the arguments of each member.

use arcwise_format::forms::Word;

use super::parts::Part;
use super::scanner::{Ranges, term_count};
use super::tuples::BlankTable;
use super::{Reader, attributes};
use crate::error::Fault;
use crate::input::Tag;
use crate::limits::check_size;

struct Template<'a> {
    /// The group or the slide.
    owner: &'a Tag,
    position: u32,
    /// One more than its highest `%i`.
    parameters: usize,
    has_rest: bool,
    blank: Option<BlankTable>,
    members: usize,
}

/// A list of a slide. A window takes `collect` items of it, and the next starts `offset` further on.
struct Track {
    items: Vec<Word>,
    offset: usize,
    collect: Option<usize>,
}

impl Reader<'_, '_, '_> {
    pub(super) fn read_group(&mut self, group: &Tag) -> Result<(), Fault> {
        attributes::check(group)?;
        let first = self.document.child()?.filter(|tag| tag.name != "args");
        let mut template = self.read_template(group, first)?;
        let mut arguments = Vec::new();
        while let Some(tag) = self.document.child()? {
            if tag.name != "args" {
                return Err(tag.unsupported_in(group));
            }
            attributes::check(&tag)?;
            let args = Part { text: self.document.text(&tag)?, tag };
            arguments.clear();
            self.measure_alone(&args)?;
            let rest = template.parameters;
            args.scan(&self.names, false, |scanner| self.roles.read_arguments(scanner, rest, &mut arguments))?;
            self.add_member(&mut template, &arguments, Some(&args.tag))?;
        }
        self.close_blank_table(&mut template, &[]);
        Ok(())
    }

    pub(super) fn read_slide(&mut self, slide: &Tag) -> Result<(), Fault> {
        attributes::check(slide)?;
        let is_circular = attributes::flag(slide, "circular")?.unwrap_or(false);
        let mut tracks = Vec::new();
        let mut template = loop {
            match self.document.child()? {
                Some(tag) if tag.name == "list" => tracks.push(self.read_track(tag)?),
                _ if tracks.is_empty() => return Err(slide.fault("<list> is missing")),
                other => break self.read_template(slide, other)?,
            }
        };
        self.document.nothing(slide)?;
        if let ([track], false) = (&mut tracks[..], template.has_rest) {
            track.collect = Some(template.parameters);
        }
        let collect = |track: &Track| track.collect.unwrap_or(1);
        let (first, mut arguments) = (&tracks[0], Vec::new());
        let room = first.items.len().saturating_sub(if is_circular { 0 } else { collect(first).saturating_sub(1) });
        let (windows, width) = (room.div_ceil(first.offset), tracks.iter().map(|track| collect(track) as u128).sum());
        let size = check_size(width).and_then(|()| self.expansion.spend(windows as u128 * width));
        size.map_err(|fault| slide.fault(fault))?;
        for window in 0..windows {
            arguments.clear();
            for track in &tracks {
                let (start, length) = (window as u64 * track.offset as u64, track.items.len() as u64);
                if length == 0 || (!is_circular && start + collect(track) as u64 > length) {
                    return Err(slide.fault(format!("a list is too short for window {}", window + 1)));
                }
                arguments.extend((start..).take(collect(track)).map(|at| track.items[(at % length) as usize]));
            }
            self.add_member(&mut template, &arguments, None)?;
        }
        self.close_blank_table(&mut template, &[]);
        Ok(())
    }

    fn read_track(&mut self, tag: Tag) -> Result<Track, Fault> {
        attributes::check(&tag)?;
        let positive = |name| match attributes::integer(&tag, name)? {
            Some(value) if !(1..=i32::MAX.into()).contains(&value) => {
                Err(tag.fault(format!("{name} is {value}, expected a positive integer of 32 bits")))
            }
            value => Ok(value.map(|value| value as usize)),
        };
        let (offset, collect) = (positive("offset")?.unwrap_or(1), positive("collect")?);
        let (list, mut items) = (Part { text: self.document.text(&tag)?, tag }, Vec::new());
        self.measure_alone(&list)?;
        list.scan(&self.names, false, |scanner| scanner.list(Ranges::Expanded, &mut items))?;
        if term_count(&items) != items.len() {
            return Err(list.tag.fault(Fault::unsupported("an expression is not supported in the list of a slide")));
        }
        Ok(Track { items, offset, collect })
    }

    fn measure_alone(&mut self, part: &Part) -> Result<(), Fault> {
        self.expansion.start_constraint();
        self.expansion.measure(&part.tag.name, &part.text, &self.names).map_err(|fault| part.tag.fault(fault))
    }

    fn read_template<'a>(&mut self, owner: &'a Tag, tag: Option<Tag>) -> Result<Template<'a>, Fault> {
        let tag = tag.ok_or_else(|| owner.fault("its template is missing"))?;
        let blank = self.read_whole_form(&tag, true)?;
        let form = std::mem::take(&mut self.form);
        let count = |word: &Word| if let Word::Parameter(position) = *word { position + 1 } else { 0 };
        let (parameters, has_rest) =
            (form.words.iter().map(count).max().unwrap_or(0), form.words.contains(&Word::Rest));
        let position = self.output.builder.add_template(parameters, form).map_err(|what| tag.fault(what))?;
        Ok(Template { owner, position, parameters: parameters as usize, has_rest, blank, members: 0 })
    }

    /// A window of a slide has no `args`.
    fn add_member(&mut self, template: &mut Template, arguments: &[Word], args: Option<&Tag>) -> Result<(), Fault> {
        self.close_blank_table(template, arguments);
        let tag = args.unwrap_or(template.owner);
        self.output.builder.add_member(template.position, arguments, None).map_err(|what| tag.fault(what))?;
        let numbered = || template.owner.optional("id").map(|id| format!("{id}[{}]", template.members));
        self.output
            .note_constraint(tag.line, || args.and_then(|it| it.optional("id")).map(String::from).or_else(numbered));
        template.members += 1;
        Ok(())
    }

    fn close_blank_table(&mut self, template: &mut Template, arguments: &[Word]) {
        if let Some(blank) = template.blank.take() {
            blank.close(term_count(arguments).saturating_sub(template.parameters), self.output);
        }
    }
}
