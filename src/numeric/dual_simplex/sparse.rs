//! A sparse matrix, stored line after line.

use std::ops::Index;

pub type Entry = (usize, f64);

#[derive(Clone)]
pub struct Sparse {
    starts: Vec<usize>,
    entries: Vec<Entry>,
}

impl Default for Sparse {
    fn default() -> Sparse {
        Sparse { starts: vec![0], entries: Vec::new() }
    }
}

impl Sparse {
    pub fn push(&mut self, line: impl IntoIterator<Item = Entry>) {
        self.entries.extend(line);
        self.starts.push(self.entries.len());
    }

    pub fn clear(&mut self) {
        self.starts.truncate(1);
        self.entries.clear();
    }

    pub fn lines(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn size(&self) -> usize {
        self.entries.len()
    }

    /// The transpose, which has so many `lines`.
    pub fn transposed(&self, lines: usize) -> Sparse {
        let mut starts = vec![0; lines + 2];
        self.entries.iter().for_each(|&(at, _)| starts[at + 2] += 1);
        (2..starts.len()).for_each(|at| starts[at] += starts[at - 1]);
        let mut entries = vec![(0, 0.0); self.size()];
        for line in 0..self.lines() {
            for &(at, value) in &self[line] {
                entries[starts[at + 1]] = (line, value);
                starts[at + 1] += 1;
            }
        }
        starts.pop();
        Sparse { starts, entries }
    }

    /// Gives each entry another position in its line.
    pub fn rename(&mut self, image: impl Fn(usize) -> usize) {
        self.entries.iter_mut().for_each(|entry| entry.0 = image(entry.0));
    }

    /// Adds a multiple of a line to a dense vector.
    pub fn add_to(&self, line: usize, factor: f64, vector: &mut [f64]) {
        self[line].iter().for_each(|&(at, value)| vector[at] += factor * value);
    }

    pub fn dot(&self, line: usize, vector: &[f64]) -> f64 {
        self[line].iter().map(|&(at, value)| value * vector[at]).sum()
    }
}

impl Index<usize> for Sparse {
    type Output = [Entry];

    fn index(&self, line: usize) -> &[Entry] {
        &self.entries[self.starts[line]..self.starts[line + 1]]
    }
}
