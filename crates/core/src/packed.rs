//! Lists of plain numbers that cross to JavaScript as bytes, in one copy. For `#[serde(with)]`.

use bytemuck::Pod;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// A column that crosses in one block, and is a `Float64Array` on the other side. The wire knows it by its name.
#[derive(Clone, Default, Serialize, Deserialize, ts_rs::TS)]
#[ts(type = "Float64Array")]
pub struct Doubles(#[serde(with = "self")] pub Vec<f64>);

impl std::ops::Deref for Doubles {
    type Target = [f64];

    fn deref(&self) -> &[f64] {
        &self.0
    }
}

impl AsRef<[f64]> for Doubles {
    fn as_ref(&self) -> &[f64] {
        self
    }
}

pub fn serialize<T: Pod, S: Serializer>(values: &[T], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_bytes(bytemuck::cast_slice(values))
}

pub fn deserialize<'a, T: Pod, D: Deserializer<'a>>(deserializer: D) -> Result<Vec<T>, D::Error> {
    <&[u8]>::deserialize(deserializer).map(unpack)
}

/// The bytes need not be aligned.
pub fn unpack<T: Pod>(bytes: &[u8]) -> Vec<T> {
    bytes.chunks_exact(size_of::<T>()).map(bytemuck::pod_read_unaligned).collect()
}
