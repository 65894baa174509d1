//! JSON and JSON Lines, parsed into trees that are handed on in pieces so that long files need little memory.

use super::{
    Sink,
    decode::{Progress, Text},
    flatten::{Flattener, Members, Node},
    number_text,
    without_nan::WithoutNan,
};
use crate::{Error, limits};
use serde::de::{self, DeserializeSeed, MapAccess, SeqAccess, Visitor};
use std::{
    io::{BufReader, Read},
    rc::Rc,
};

/// An inner array that has grown to this many values is handed on before its end, with the keys that preceded it.
const BATCH_VALUES: usize = 1_000_000;

/// Whether text starts as JSON does. A header such as `[QUOTE_DATE], [STRIKE]` does not.
pub(super) fn starts(text: &str) -> bool {
    let mut marks = text.chars().filter(|c| !c.is_whitespace());
    matches!((marks.next(), marks.next()), (Some('{'), _) | (Some('['), Some('{' | '[' | '"' | ']') | None))
}

pub(super) fn walk(source: impl Read, sink: Sink) -> Result<(), Error> {
    let (text, progress) = Text::new(source)?;
    let mut parser = serde_json::Deserializer::from_reader(BufReader::new(WithoutNan::new(text)));
    let mut builder =
        Builder { out: Flattener::new(sink), progress, open: Vec::new(), depth: 0, held: 0, failure: None };
    // `end` succeeds only when nothing but white space is left.
    while let Err(more) = parser.end() {
        if more.is_io() {
            return Err(Error::io(more.into()));
        }
        let node = (&mut builder).deserialize(&mut parser).map_err(|error| builder.explain(error))?;
        builder.out.document(&node)?;
        builder.held = 0;
    }
    Ok(())
}

struct Builder<'a> {
    out: Flattener<'a>,
    progress: Progress,
    /// The objects that are being parsed: the members so far, and the key whose value is under way.
    open: Vec<(Members, Rc<str>)>,
    depth: usize,
    held: usize,
    failure: Option<Error>,
}

impl Builder<'_> {
    fn explain(&mut self, error: serde_json::Error) -> Error {
        match self.failure.take() {
            Some(failure) => failure,
            None if error.is_io() => Error::io(error.into()),
            None => Error::malformed(format_args!("the JSON is damaged or cut short: {error}")),
        }
    }

    /// Keeps our own error aside while serde's unwinds the parser.
    fn fail<E: de::Error>(&mut self, failure: Error) -> E {
        self.failure = Some(failure);
        E::custom("stopped")
    }

    fn count<E: de::Error>(&mut self, values: usize) -> Result<(), E> {
        self.progress.made();
        self.held += values;
        if self.held > limits::JSON_VALUES {
            return Err(self.fail(Error::too_large("JSON values outside an array of records", limits::JSON_VALUES)));
        }
        Ok(())
    }

    fn scalar<E: de::Error>(&mut self, text: &str) -> Result<Node, E> {
        self.count(1 + text.len() / 64)?;
        Ok(Node::Scalar(text.into()))
    }

    fn enter<E: de::Error>(&mut self) -> Result<(), E> {
        self.depth += 1;
        if self.depth > limits::JSON_DEPTH {
            return Err(self.fail(Error::too_large("levels of JSON nesting", limits::JSON_DEPTH)));
        }
        self.count(1)
    }

    /// Hands on the items of an unfinished array, inside copies of the objects round it.
    fn flush(&mut self, items: Vec<Node>) -> Result<(), Error> {
        let document = self.open.iter().rev().fold(Node::Array(items), |inner, (members, key)| {
            let context = members.iter().filter(|(_, node)| !node.holds_records()).cloned();
            Node::Object(context.chain([(key.clone(), inner)]).collect())
        });
        self.out.document(&document)
    }
}

impl<'de> DeserializeSeed<'de> for &mut Builder<'_> {
    type Value = Node;

    fn deserialize<D: de::Deserializer<'de>>(self, parser: D) -> Result<Node, D::Error> {
        parser.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for &mut Builder<'_> {
    type Value = Node;

    fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str("a JSON value")
    }

    fn visit_unit<E: de::Error>(self) -> Result<Node, E> {
        self.scalar("")
    }

    fn visit_bool<E: de::Error>(self, flag: bool) -> Result<Node, E> {
        self.scalar(if flag { "true" } else { "false" })
    }

    fn visit_i64<E: de::Error>(self, number: i64) -> Result<Node, E> {
        self.scalar(&number.to_string())
    }

    fn visit_u64<E: de::Error>(self, number: u64) -> Result<Node, E> {
        self.scalar(&number.to_string())
    }

    fn visit_f64<E: de::Error>(self, number: f64) -> Result<Node, E> {
        self.scalar(&number_text(number))
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Node, E> {
        self.scalar(text)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut array: A) -> Result<Node, A::Error> {
        self.enter()?;
        let (mut items, before) = (Vec::new(), self.held);
        while let Some(item) = array.next_element_seed(&mut *self)? {
            let is_record = !matches!(item, Node::Scalar(_));
            items.push(item);
            if is_record && (self.depth == 1 || self.held - before > BATCH_VALUES) {
                self.flush(std::mem::take(&mut items)).map_err(|failure| self.fail(failure))?;
                self.held = before;
            }
        }
        self.depth -= 1;
        Ok(Node::Array(items))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut object: A) -> Result<Node, A::Error> {
        self.enter()?;
        let mut members = Members::new();
        while let Some(key) = object.next_key::<String>()? {
            self.count(key.len() / 64)?;
            let key: Rc<str> = key.into();
            self.open.push((members, key.clone()));
            let value = object.next_value_seed(&mut *self)?;
            members = self.open.pop().map(|(members, _)| members).unwrap_or_default();
            members.push((key, value));
        }
        self.depth -= 1;
        Ok(Node::object(members))
    }
}
