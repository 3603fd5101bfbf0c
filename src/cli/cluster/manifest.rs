//! The file by which `join` knows what `split` wrote.

use std::fs;
use std::io;
use std::path::Path;

use serde_json::{Value, json};

use crate::cli::files::{at_path, mistake};
use crate::frontend::session::decode::decode_all;
use crate::solver::Direction;

pub const FILE_NAME: &str = "manifest.json";
const FORMAT: u64 = 1;
/// With a direction. A reader of format 1 would take the optimum of one region for that of all.
const DIRECTED_FORMAT: u64 = 2;
const DIRECTIONS: [(Direction, &str); 2] =
    [(Direction::Minimize, "minimize"), (Direction::Maximize, "maximize")];

pub struct Manifest {
    /// Tells the outputs of this split from those of another.
    pub id: String,
    /// The names of the scripts.
    pub parts: Vec<String>,
    /// So many parts in a row race on the same region, and any one of them settles it.
    pub lanes: usize,
    /// Whether the parts report objectives.
    pub is_optimisation: bool,
    /// Which optimum is the best, if there are several regions to choose from.
    pub direction: Option<Direction>,
    /// For an elimination, the declarations and assertions under which its result stands.
    pub elimination: Option<String>,
}

impl Manifest {
    /// The string that a part echoes last, which shows that it ran to its end.
    pub fn end_mark(&self, part: &str) -> String {
        format!("\"end of {part} of {}\"", self.id)
    }

    pub fn write(&self, folder: &Path) -> io::Result<()> {
        let mut content = json!({
            "format": FORMAT,
            "id": self.id,
            "parts": self.parts,
            "lanes": self.lanes,
            "optimisation": self.is_optimisation,
            "elimination": self.elimination,
        });
        if let Some((_, name)) = DIRECTIONS.iter().find(|of| Some(of.0) == self.direction) {
            (content["format"], content["direction"]) = (json!(DIRECTED_FORMAT), json!(name));
        }
        let path = folder.join(FILE_NAME);
        fs::write(&path, format!("{content:#}\n")).map_err(at_path(&path))
    }

    pub fn read(folder: &Path) -> io::Result<Manifest> {
        let path = folder.join(FILE_NAME);
        let text = decode_all(&fs::read(&path).map_err(at_path(&path))?);
        let content: Value = serde_json::from_str(&text).unwrap_or_default();
        let manifest = || {
            let text = |value: &Value| value.as_str().map(String::from);
            let direction =
                DIRECTIONS.iter().find(|of| content["direction"] == of.1).map(|of| of.0);
            let format = if direction.is_some() { DIRECTED_FORMAT } else { FORMAT };
            let parts = content["parts"]
                .as_array()
                .filter(|parts| !parts.is_empty() && content["format"] == format)?;
            let parts = parts.iter().map(text).collect::<Option<_>>()?;
            Some(Manifest {
                id: text(&content["id"])?,
                parts,
                lanes: content["lanes"].as_u64().unwrap_or(1).max(1).try_into().ok()?,
                is_optimisation: content["optimisation"] == true,
                direction,
                elimination: text(&content["elimination"]),
            })
        };
        manifest().ok_or_else(|| {
            mistake(format!(
                "{}: not a manifest of format {FORMAT} or {DIRECTED_FORMAT}",
                path.display()
            ))
        })
    }
}
