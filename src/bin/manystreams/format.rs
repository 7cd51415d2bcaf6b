//! Values as text, as little-endian bytes, or as a NumPy array.

use std::io::{self, Write};
use std::path::Path;

use clap::ValueEnum;
use manystreams::distributions::ValueType;
use npyz::WriterBuilder;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
    /// One value a line, which reads back exactly
    Text,
    /// Little-endian
    Bin,
    /// A NumPy array
    Npy,
}

impl Format {
    pub fn of_file(path: Option<&Path>) -> Self {
        let ending = path.and_then(Path::extension).map(|ending| ending.to_ascii_lowercase());
        match ending.as_ref().and_then(|ending| ending.to_str()) {
            Some("npy") => Self::Npy,
            Some("bin" | "raw") => Self::Bin,
            _ => Self::Text,
        }
    }
}

/// Turns words into the bytes of a format.
pub struct Encoder {
    pub format: Format,
    pub value_type: ValueType,
    /// The numbers in one value, which share a line of text.
    pub dimensions: usize,
}

impl Encoder {
    /// The words in one value.
    pub fn width(&self) -> usize {
        self.value_type.words() * self.dimensions
    }

    /// What comes before the values of an array with these leading axes.
    pub fn header(&self, axes: &[u64]) -> io::Result<Vec<u8>> {
        let mut header = Vec::new();
        if self.format == Format::Npy {
            let last = (self.dimensions > 1).then_some(self.dimensions as u64);
            let shape: Vec<u64> = axes.iter().copied().chain(last).collect();
            match self.value_type {
                ValueType::I32 => npy_header::<i32>(&shape, &mut header),
                ValueType::F32 => npy_header::<f32>(&shape, &mut header),
                ValueType::U64 => npy_header::<u64>(&shape, &mut header),
                ValueType::I64 => npy_header::<i64>(&shape, &mut header),
                ValueType::F64 => npy_header::<f64>(&shape, &mut header),
                _ => npy_header::<u32>(&shape, &mut header),
            }?;
        }
        Ok(header)
    }

    pub fn write(&self, words: &[u32], out: &mut impl Write) -> io::Result<()> {
        if self.format != Format::Text {
            return out.write_all(bytemuck::cast_slice(words));
        }
        let mut text = Vec::new();
        for values in words.chunks(self.width() * 4096usize.div_ceil(self.dimensions)) {
            text.clear();
            for value in values.chunks(self.width()) {
                for number in value.chunks(self.value_type.words()) {
                    self.push_number(number, &mut text);
                    text.push(b' ');
                }
                text.pop();
                text.push(b'\n');
            }
            out.write_all(&text)?;
        }
        Ok(())
    }

    fn push_number(&self, words: &[u32], text: &mut Vec<u8>) {
        let bits = words.iter().rev().fold(0, |bits, &word| bits << 32 | u64::from(word));
        let (mut integer, mut float) = (itoa::Buffer::new(), zmij::Buffer::new());
        let number = match self.value_type {
            ValueType::I32 => integer.format(bits as i32),
            ValueType::I64 => integer.format(bits as i64),
            ValueType::F32 => float.format(f32::from_bits(bits as u32)),
            ValueType::F64 => float.format(f64::from_bits(bits)),
            _ => integer.format(bits),
        };
        text.extend_from_slice(number.as_bytes());
    }
}

/// The values follow as plain bytes, which is far faster than handing them over one by one.
fn npy_header<T: npyz::AutoSerialize>(shape: &[u64], header: &mut Vec<u8>) -> io::Result<()> {
    npyz::WriteOptions::<T>::new().default_dtype().shape(shape).writer(header).begin_nd().map(drop)
}
