//! Reads YAML as people write it: `max_bits` for `max-bits`, and one value for a list of one.
//! An unknown key is an error that names the nearest known one.
//!
//! This wraps the YAML parser itself, so errors keep their line, and `1e-400` keeps its digits.

use serde::de::value::SeqDeserializer;
use serde::de::{DeserializeSeed, Error, IntoDeserializer, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};
use std::fmt::{self, Formatter};
use std::marker::PhantomData;

/// A deserializer, or a seed, that is lenient in the ways above.
pub struct Lenient<T>(pub T);

impl<'de, S: DeserializeSeed<'de>> DeserializeSeed<'de> for Lenient<S> {
    type Value = S::Value;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<S::Value, D::Error> {
        self.0.deserialize(Lenient(deserializer))
    }
}

macro_rules! forward {
    ($($method:ident($($argument:ident: $type:ty),*))*) => {$(
        fn $method<V: Visitor<'de>>(self, $($argument: $type,)* visitor: V) -> Result<V::Value, D::Error> {
            self.0.$method($($argument,)* visitor)
        }
    )*};
}

type Names = &'static [&'static str];

impl<'de, D: Deserializer<'de>> Deserializer<'de> for Lenient<D> {
    type Error = D::Error;

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        keys: Names,
        inner: V,
    ) -> Result<V::Value, D::Error> {
        self.0.deserialize_map(Keyed { keys, inner })
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, D::Error> {
        self.0.deserialize_any(OneOrMany(visitor))
    }

    forward! {
        deserialize_any() deserialize_bool() deserialize_char() deserialize_str() deserialize_string()
        deserialize_i8() deserialize_i16() deserialize_i32() deserialize_i64() deserialize_f32()
        deserialize_u8() deserialize_u16() deserialize_u32() deserialize_u64() deserialize_f64()
        deserialize_bytes() deserialize_byte_buf() deserialize_option() deserialize_unit()
        deserialize_map() deserialize_identifier() deserialize_ignored_any()
        deserialize_unit_struct(name: &'static str) deserialize_newtype_struct(name: &'static str)
        deserialize_tuple(length: usize) deserialize_tuple_struct(name: &'static str, length: usize)
        deserialize_enum(name: &'static str, variants: Names)
    }
}

/// The visitor of a struct, or its entries, with the keys that it knows.
struct Keyed<T> {
    keys: Names,
    inner: T,
}

impl<'de, V: Visitor<'de>> Visitor<'de> for Keyed<V> {
    type Value = V::Value;

    fn expecting(&self, f: &mut Formatter) -> fmt::Result {
        write!(f, "lines of `key: value`, such as `{}: …`", self.keys[0])
    }

    fn visit_map<A: MapAccess<'de>>(self, inner: A) -> Result<V::Value, A::Error> {
        let keys = self.keys;
        self.inner.visit_map(Keyed { keys, inner })
    }
}

impl<'de, A: MapAccess<'de>> MapAccess<'de> for Keyed<A> {
    type Error = A::Error;

    fn next_key_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, A::Error> {
        let key = self.inner.next_key_seed(Key(self.keys))?;
        key.map(|key| seed.deserialize(key.into_deserializer()))
            .transpose()
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, A::Error> {
        self.inner.next_value_seed(Lenient(seed))
    }
}

/// Reads one of these keys.
struct Key(Names);

impl<'de> DeserializeSeed<'de> for Key {
    type Value = &'static str;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<&'static str, D::Error> {
        deserializer.deserialize_str(self)
    }
}

impl Visitor<'_> for Key {
    type Value = &'static str;

    fn expecting(&self, f: &mut Formatter) -> fmt::Result {
        f.write_str("a key")
    }

    fn visit_str<E: Error>(self, text: &str) -> Result<&'static str, E> {
        let spelt = text.replace('_', "-");
        let known = self.0.iter().copied().find(|key| *key == spelt);
        known.ok_or_else(|| E::custom(unknown("key", text, self.0)))
    }
}

/// Says that `word` is no known `noun`, and names the nearest, or all if none is near.
pub fn unknown(noun: &str, word: &str, known: &[&str]) -> String {
    let likeness = |other: &str| strsim::jaro_winkler(&word.to_lowercase(), other);
    let nearest = known
        .iter()
        .max_by(|a, b| likeness(a).total_cmp(&likeness(b)));
    match nearest {
        Some(nearest) if likeness(nearest) > 0.7 => {
            format!("unknown {noun} `{word}`; did you mean `{nearest}`?")
        }
        Some(_) => format!(
            "unknown {noun} `{word}`; the {noun}s are {}",
            known.join(", ")
        ),
        None => format!("unknown {noun} `{word}`; there is none"),
    }
}

struct OneOrMany<V>(V);

impl<'de, V: Visitor<'de>> Visitor<'de> for OneOrMany<V> {
    type Value = V::Value;

    fn expecting(&self, f: &mut Formatter) -> fmt::Result {
        f.write_str("one value, or a list such as [a, b]")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, items: A) -> Result<V::Value, A::Error> {
        self.0.visit_seq(items)
    }

    fn visit_str<E: Error>(self, text: &str) -> Result<V::Value, E> {
        self.0.visit_seq(SeqDeserializer::new([text].into_iter()))
    }

    fn visit_u64<E: Error>(self, number: u64) -> Result<V::Value, E> {
        self.0.visit_seq(SeqDeserializer::new([number].into_iter()))
    }

    fn visit_unit<E: Error>(self) -> Result<V::Value, E> {
        self.0
            .visit_seq(SeqDeserializer::new(std::iter::empty::<()>()))
    }
}

/// Reads a map from distinct names to values, in the file's order.
pub fn named<'de, D: Deserializer<'de>, T: Deserialize<'de>>(
    deserializer: D,
) -> Result<Vec<(String, T)>, D::Error> {
    deserializer.deserialize_map(Named(PhantomData))
}

struct Named<T>(PhantomData<T>);

impl<'de, T: Deserialize<'de>> Visitor<'de> for Named<T> {
    type Value = Vec<(String, T)>;

    fn expecting(&self, f: &mut Formatter) -> fmt::Result {
        f.write_str("names, each as `name:` with its keys indented below it")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
        let mut entries: Self::Value = Vec::new();
        while let Some(name) = map.next_key::<String>()? {
            if name.is_empty() || entries.iter().any(|entry| entry.0 == name) {
                return Err(A::Error::custom(format!(
                    "the name `{name}` is empty or used twice"
                )));
            }
            entries.push((name, map.next_value_seed(Lenient(self.0))?));
        }
        Ok(entries)
    }
}
