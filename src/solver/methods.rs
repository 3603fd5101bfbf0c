//! The methods of all kinds of query, by name.

use itertools::Itertools;

use crate::extensions::TranscendentalCheck;
use crate::optimise::Maximum;
use crate::quantifiers::qe::Elimination;
use crate::quantifiers::sentence::Sentence;
use crate::schedule::{Choice, Kind, Query, Selection};
use crate::smt::Check;

/// Before a name, it leaves that method out.
const WITHOUT: &str = "no-";

/// Names that scripts may hold, each with the methods that do the work of the one that had it.
const ALIASES: [(&str, Kind, &[&str]); 2] = [
    ("game", Kind::Sentence, &["virtual"]),
    ("farkas", Kind::Sentence, &["farkas-binary", "farkas-free"]),
];

/// A row of one of the tables.
#[derive(Clone, Copy, Debug)]
pub struct MethodEntry {
    pub kind: Kind,
    row: usize,
    pub name: &'static str,
    pub about: &'static str,
}

pub fn methods() -> Vec<MethodEntry> {
    fn of<Q: Query>() -> impl Iterator<Item = MethodEntry> {
        let rows = Q::METHODS.iter().enumerate();
        rows.map(|(row, method)| MethodEntry {
            kind: Q::KIND,
            row,
            name: method.name,
            about: method.about,
        })
    }
    of::<Check>()
        .chain(of::<Sentence>())
        .chain(of::<Elimination>())
        .chain(of::<Maximum>())
        .chain(of::<TranscendentalCheck>())
        .collect()
}

/// Reads names with commas between them, or `auto`. Otherwise says what is expected.
pub fn select_methods(names: &str) -> Result<Selection, String> {
    let (all, mut selection) = (methods(), Selection::default());
    for word in names.split(',').map(str::trim).filter(|_| names != "auto") {
        let (name, add): (_, fn(&mut Selection, Kind, usize)) = match word.strip_prefix(WITHOUT) {
            Some(name) => (name, Selection::omit),
            None => (word, Selection::insert),
        };
        let alias = ALIASES.iter().find(|&&(alias, ..)| alias == word);
        let is_meant = |method: &&MethodEntry| match alias {
            Some(&(_, kind, successors)) => {
                method.kind == kind && successors.contains(&method.name)
            }
            None => method.name == name,
        };
        let meant = all.iter().filter(is_meant).collect_vec();
        if meant.is_empty() {
            let known = all.iter().map(|method| method.name).unique().join(", ");
            return Err(format!("auto, or some of {known}"));
        }
        meant.into_iter().for_each(|method| add(&mut selection, method.kind, method.row));
    }
    Ok(selection)
}

/// The text that [`select_methods`] reads as `selection`.
pub fn selected_names(selection: Selection) -> String {
    let word = |method: MethodEntry| match selection.choice(method.kind, method.row) {
        Choice::Named => Some(method.name.to_owned()),
        Choice::Omitted => Some(format!("{WITHOUT}{}", method.name)),
        Choice::ByTable | Choice::PassedOver => None,
    };
    let names = methods().into_iter().filter_map(word).unique().join(",");
    if names.is_empty() { "auto".into() } else { names }
}
