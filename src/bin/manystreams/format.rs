//! Values as text, as little-endian bytes, or as a NumPy array.

use std::io::{self, Write};
use std::path::Path;

use clap::ValueEnum;
use manystreams::distributions::ValueType;
use npyz::WriterBuilder;

use crate::failure::{Outcome, refuse_if};

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
    /// One value a line, which reads back exactly
    Text,
    /// Text, with commas between the coordinates of a point or a vector
    Csv,
    /// Text, with tabs between them
    Tsv,
    /// Little-endian
    Bin,
    /// A NumPy array
    Npy,
}

/// Endings that promise a format which we do not write: compressed files and archives, containers
/// of arrays and tables, documents, pictures and sound, and bare numbers of a stated type.
const FOREIGN_ENDINGS: &str = "7z br bz2 gz lz4 lzma rar tar tgz xz z zip zst \
    arrow avro cdf db dta feather fit fits h5 hdf hdf4 hdf5 he5 jld jld2 joblib mat msgpack nc nc4 \
    npz orc parquet pickle pkl pq pt pth rda rdata rds root safetensors sav sqlite sqlite3 zarr \
    doc docx html json ods pdf toml xls xlsb xlsm xlsx xml yaml yml \
    bmp exr gif jpeg jpg pgm png ppm svg tif tiff wav webp \
    bf16 f16 f32 f64 i32 i64 u32 u64";

/// What follows the last point of a file's name, in lower case.
fn ending(path: Option<&Path>) -> String {
    path.and_then(Path::extension).unwrap_or_default().to_string_lossy().to_ascii_lowercase()
}

impl Format {
    /// The format that `--format` gave, or else the one that the file's ending asks for.
    pub fn choose(given: Option<Self>, path: Option<&Path>) -> Outcome<Self> {
        let ending = ending(path);
        refuse_if(
            given.is_none() && FOREIGN_ENDINGS.split(' ').any(|foreign| foreign == ending),
            &format!(
                "manystreams does not write .{ending} files; name the file .npy, .bin, .csv, .tsv or \
                 .txt, or keep its name and choose with --format"
            ),
        )?;
        Ok(given.unwrap_or_else(|| Self::of_file(path)))
    }

    /// Whether every value takes the same number of bytes, so that its place is known beforehand.
    pub fn is_binary(self) -> bool {
        matches!(self, Self::Bin | Self::Npy)
    }

    fn of_file(path: Option<&Path>) -> Self {
        match &*ending(path) {
            "npy" => Self::Npy,
            "bin" | "raw" => Self::Bin,
            "csv" => Self::Csv,
            "tsv" | "tab" => Self::Tsv,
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

    /// The bytes that each word becomes in a binary format.
    pub fn word_bytes(&self) -> u64 {
        if self.widens() { 4 } else { self.value_type.bytes().min(4) as u64 }
    }

    /// NumPy has no bfloat16, so its files hold such values as the `f32` values that equal them.
    fn widens(&self) -> bool {
        self.format == Format::Npy && self.value_type == ValueType::BF16
    }

    /// What comes before the values of an array with these leading axes.
    pub fn header(&self, axes: &[u64]) -> io::Result<Vec<u8>> {
        let mut header = Vec::new();
        if self.format == Format::Npy {
            let last = (self.dimensions > 1).then_some(self.dimensions as u64);
            let shape: Vec<u64> = axes.iter().copied().chain(last).collect();
            match self.value_type {
                ValueType::I32 => npy_header::<i32>(&shape, &mut header),
                ValueType::F16 => npy_header_of_f16(&shape, &mut header),
                ValueType::F32 | ValueType::BF16 => npy_header::<f32>(&shape, &mut header),
                ValueType::U64 => npy_header::<u64>(&shape, &mut header),
                ValueType::I64 => npy_header::<i64>(&shape, &mut header),
                ValueType::F64 => npy_header::<f64>(&shape, &mut header),
                _ => npy_header::<u32>(&shape, &mut header),
            }?;
        }
        Ok(header)
    }

    pub fn write(&self, words: &[u32], out: &mut impl Write) -> io::Result<()> {
        let separator = match self.format {
            Format::Text => b' ',
            Format::Csv => b',',
            Format::Tsv => b'\t',
            Format::Bin | Format::Npy if self.value_type.bytes() == 2 => {
                return words.chunks(1 << 15).try_for_each(|words| self.write_halves(words, out));
            }
            Format::Bin | Format::Npy => return out.write_all(bytemuck::cast_slice(words)),
        };
        let mut text = Vec::new();
        // About 4096 numbers go into each write: few system calls, and text that stays in the cache.
        for values in words.chunks(self.width() * 4096usize.div_ceil(self.dimensions)) {
            text.clear();
            for value in values.chunks(self.width()) {
                for number in value.chunks(self.value_type.words()) {
                    self.push_number(number, &mut text);
                    text.push(separator);
                }
                text.pop();
                text.push(b'\n');
            }
            out.write_all(&text)?;
        }
        Ok(())
    }

    /// Writes 16-bit values in a binary format.
    fn write_halves(&self, words: &[u32], out: &mut impl Write) -> io::Result<()> {
        if self.widens() {
            let floats: Vec<u32> = words.iter().map(|word| word << 16).collect();
            return out.write_all(bytemuck::cast_slice(&floats));
        }
        let halves: Vec<u16> = words.iter().map(|&word| word as u16).collect();
        out.write_all(bytemuck::cast_slice(&halves))
    }

    fn push_number(&self, words: &[u32], text: &mut Vec<u8>) {
        let bits = words.iter().rev().fold(0, |bits, &word| bits << 32 | u64::from(word));
        let (mut integer, mut float) = (itoa::Buffer::new(), zmij::Buffer::new());
        let number = match self.value_type {
            ValueType::I32 => integer.format(bits as i32),
            ValueType::I64 => integer.format(bits as i64),
            ValueType::F16 => float.format(half::f16::from_bits(bits as u16).to_f32()),
            ValueType::BF16 => float.format(half::bf16::from_bits(bits as u16).to_f32()),
            ValueType::F32 => float.format(f32::from_bits(bits as u32)),
            ValueType::F64 => float.format(f64::from_bits(bits)),
            _ => integer.format(bits),
        };
        text.extend_from_slice(number.as_bytes());
    }
}

/// `npyz` writes only the header. The values follow as plain bytes, which is far faster than
/// handing them to it one by one.
fn npy_header<T: npyz::AutoSerialize>(shape: &[u64], header: &mut Vec<u8>) -> io::Result<()> {
    npyz::WriteOptions::<T>::new().default_dtype().shape(shape).writer(header).begin_nd().map(drop)
}

/// `npyz` knows no 16-bit float by default, so this changes the letter in the header for a `u16`.
fn npy_header_of_f16(shape: &[u64], header: &mut Vec<u8>) -> io::Result<()> {
    npy_header::<u16>(shape, header)?;
    let letter = header.windows(3).position(|text| text == b"u2'");
    header[letter.ok_or(io::ErrorKind::InvalidData)?] = b'f';
    Ok(())
}
