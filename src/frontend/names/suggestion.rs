//! Guesses what a misspelt name was meant to be.

/// The end of a message about an unknown name: the most similar of the `known` ones, if any is like it.
pub fn suggestion<'a>(name: &str, known: impl Iterator<Item = &'a str>) -> String {
    const LONGEST: usize = 60;
    let lower = name.to_lowercase();
    let distance = |other: &'a str| (strsim::osa_distance(&lower, &other.to_lowercase()), other);
    let nearest = known
        .filter(|other| other.len().max(name.len()) <= LONGEST)
        .map(distance)
        .min_by_key(|found| found.0);
    match nearest {
        Some((distance, other)) if distance == 0 || 2 * distance < name.len().max(other.len()) => {
            format!("; did you mean '{other}'?")
        }
        _ => String::new(),
    }
}
