//! Telling a file's format from its first bytes, whatever it is called.

use std::fs::{self, File};
use std::path::Path;

use image::ImageFormat;

use super::input::head_of;
use super::output::extension;
use super::{npy, text, word2vec};
use crate::{Error, Result};

/// What a command's INPUT is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FileKind {
    Photo,
    Scene,
    Parameters,
    Table,
}

/// Tells the kinds of INPUT apart. A file that no reader takes goes to the one that can best say
/// what is wrong with it.
pub(crate) fn kind_of(path: &Path) -> Result<FileKind> {
    let by_name = match extension(path).as_str() {
        "toml" => FileKind::Scene,
        _ if ImageFormat::from_path(path).is_ok() => FileKind::Photo,
        _ => FileKind::Table,
    };
    let metadata = fs::metadata(path).map_err(Error::reading(path))?;
    if !metadata.is_file() && !metadata.is_dir() {
        // Looking into a pipe would use up what it holds.
        return Ok(by_name);
    }
    let head = File::open(path).and_then(|file| head_of(&file)).map_err(Error::reading(path))?;
    Ok(match Signature::of(&head) {
        Signature::Photo(_) | Signature::OtherPicture(_) => FileKind::Photo,
        Signature::Npy | Signature::Parquet | Signature::Word2vec(_) => FileKind::Table,
        Signature::Text(text) => kind_of_settings(&text, by_name).unwrap_or(match by_name {
            FileKind::Photo if text.trim().contains('\n') => FileKind::Table,
            _ => by_name,
        }),
        Signature::Other { .. } | Signature::Unknown => by_name,
    })
}

/// The kind of a text whose lines are mostly `key=value`.
fn kind_of_settings(text: &str, by_name: FileKind) -> Option<FileKind> {
    let lines = text.split(['\n', '\r']).map(str::trim);
    let lines: Vec<&str> =
        lines.filter(|line| !line.is_empty() && !line.starts_with('#')).collect();
    let key = |line: &&str| {
        let key = line.split_once('=')?.0.trim().to_lowercase();
        let is_word = key.chars().all(|c| c.is_ascii_alphanumeric() || "_-.".contains(c));
        (is_word && !key.is_empty() && key != "sep").then_some(key)
    };
    let keys: Vec<String> = lines.iter().filter_map(key).collect();
    let has_sections = lines.iter().any(|line| line.starts_with('[') && line.ends_with(']'));
    let opens_with_version = lines.first().and_then(key).is_some_and(|key| key == "version");
    if !opens_with_version && 2 * keys.len() <= lines.len() {
        return None;
    }
    let has = |wanted: &str| keys.iter().any(|key| key == wanted);
    let is_scene = has("version") || has_sections || by_name == FileKind::Scene;
    Some(if is_scene && !has("infile") { FileKind::Scene } else { FileKind::Parameters })
}

pub(super) enum Signature {
    Photo(ImageFormat),
    /// A picture in a format that is known, but not read.
    OtherPicture(&'static str),
    Npy,
    Parquet,
    Word2vec(word2vec::Counts),
    /// With its first lines.
    Text(String),
    /// Anything else that is known, but not read.
    Other {
        what: &'static str,
        fix: &'static str,
    },
    Unknown,
}

pub(super) const RAW: &str = "a camera raw file";

const OTHER_PICTURES: [(&[u8], &str); 11] = [
    (b"\xff\x0a", "a JPEG XL picture"),
    (b"\0\0\0\x0cJXL ", "a JPEG XL picture"),
    (b"\0\0\0\x0cjP  ", "a JPEG 2000 picture"),
    (b"8BPS\0", "a Photoshop document"),
    (b"gimp xcf", "a GIMP document"),
    (b"%PDF-", "a PDF document"),
    (b"v/1\x01", "an OpenEXR picture"),
    (b"FUJIFILMCCD-RAW", RAW),
    (b"IIRO\x08", RAW),
    (b"IIU\0", RAW),
    (b"II\x1a\0\0\0HEAPCCDR", RAW),
];

const UNPACK: &str = "unpack it first";
const SAVE: &str = "save the table as CSV, .npy or Parquet";

const OTHERS: [(&[u8], &str, &str); 11] = [
    (b"PK\x03\x04", "a zip archive, such as .xlsx, .npz or .pt", SAVE),
    (b"\xd0\xcf\x11\xe0", "an Excel workbook", SAVE),
    (b"\x89HDF", "an HDF5 file", SAVE),
    (b"ARROW1\0", "an Arrow or Feather file", SAVE),
    (b"\x80\x04\x95", "a Python pickle", SAVE),
    (b"\x80\x05\x95", "a Python pickle", SAVE),
    (b"MATLAB 5.0", "a MATLAB file", SAVE),
    (b"%%MatrixMarket", "a Matrix Market file", "remove its comments and its line of sizes"),
    (b"BZh91AY", "a bzip2 archive", UNPACK),
    (b"\xfd7zXZ", "an xz archive", UNPACK),
    (b"\x28\xb5\x2f\xfd", "a Zstandard archive", UNPACK),
];

impl Signature {
    pub(super) fn of(head: &[u8]) -> Self {
        if let Some(&(_, what)) = OTHER_PICTURES.iter().find(|(mark, _)| head.starts_with(mark)) {
            return Self::OtherPicture(what);
        }
        if let Some(&(_, what, fix)) = OTHERS.iter().find(|(mark, ..)| head.starts_with(mark)) {
            return Self::Other { what, fix };
        }
        if let Some(counts) = word2vec::Counts::of_binary(head) {
            return Self::Word2vec(counts);
        }
        match head {
            _ if head.starts_with(npy::MAGIC) => Self::Npy,
            [0x89, b'P', b'N', b'G', ..] => Self::Photo(ImageFormat::Png),
            [0xff, 0xd8, 0xff, ..] => Self::Photo(ImageFormat::Jpeg),
            [b'G', b'I', b'F', b'8', b'7' | b'9', b'a', ..] => Self::Photo(ImageFormat::Gif),
            [b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..] => {
                Self::Photo(ImageFormat::Tiff)
            }
            _ => text::preview(head).map_or_else(|| Self::of_binary(head), Self::of_text),
        }
    }

    /// Formats whose first letters could also begin a line of text.
    fn of_binary(head: &[u8]) -> Self {
        match (head.get(4..8), head.get(8..12)) {
            _ if head.starts_with(b"PAR1") => Self::Parquet,
            _ if head.starts_with(b"BM") => Self::Photo(ImageFormat::Bmp),
            (_, Some(b"WEBP")) => Self::Photo(ImageFormat::WebP),
            (Some(b"ftyp"), Some(b"avif" | b"avis")) => Self::OtherPicture("an AVIF picture"),
            (Some(b"ftyp"), Some(b"crx ")) => Self::OtherPicture(RAW),
            (Some(b"ftyp"), Some([b'h', b'e', ..] | b"mif1" | b"msf1")) => {
                Self::OtherPicture("a HEIC picture")
            }
            (Some(b"ftyp"), _) => Self::OtherPicture("a video"),
            _ => Self::Unknown,
        }
    }

    fn of_text(text: String) -> Self {
        let start: String = text.chars().filter(|c| !c.is_whitespace()).take(16).collect();
        let opens =
            |marks: &[&str]| marks.iter().any(|mark| start.to_lowercase().starts_with(mark));
        if opens(&["<svg", "<?xml"]) && text.contains("<svg") {
            Self::OtherPicture("an SVG drawing")
        } else if opens(&["<!doctypehtml", "<html"]) {
            Self::Other { what: "a web page", fix: "download the file itself" }
        } else if opens(&["<?xml", "<graphml", "<gexf"]) {
            Self::Other { what: "XML", fix: SAVE }
        } else if opens(&["{\"", "[{", "[["]) {
            Self::Other { what: "JSON", fix: SAVE }
        } else if opens(&["versionhttps://g"]) {
            Self::Other { what: "a Git LFS pointer", fix: "fetch the file with `git lfs pull`" }
        } else {
            Self::Text(text)
        }
    }

    /// The error for a file that is not what was `wanted`.
    pub(super) fn refusal(&self, wanted: &str, fix: &str) -> Error {
        let what = match self {
            Self::Other { what, fix } if *fix != SAVE || wanted == "a table" => {
                return Error::Data(format!("this is {what}, which cannot be read; {fix}"));
            }
            Self::Unknown => {
                return Error::Data(format!(
                    "these bytes are neither text nor any known format; {fix}"
                ));
            }
            Self::Photo(_) => "a photo",
            Self::Npy | Self::Parquet | Self::Word2vec(_) => "a table",
            Self::Text(_) => "text",
            Self::OtherPicture(what) | Self::Other { what, .. } => what,
        };
        Error::Data(format!("this is {what}, not {wanted}; check the name"))
    }
}
