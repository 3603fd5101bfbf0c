//! Sums of products of integers, without an allocation for each product.

use dashu_base::Sign::Positive;

use super::Int;
use crate::algebra::tuning::SCHOOLBOOK_WORDS;

#[derive(Clone, Default)]
pub struct Sum {
    /// The products of single words, as far as they fit.
    small: i128,
    /// The magnitudes of the other positive and negative products, each with a word to spare.
    parts: [Vec<u64>; 2],
}

impl Sum {
    #[inline]
    pub fn add_product(&mut self, a: &Int, b: &Int) {
        self.accumulate(a, b, false);
    }

    #[inline]
    pub fn sub_product(&mut self, a: &Int, b: &Int) {
        self.accumulate(a, b, true);
    }

    #[inline]
    pub fn accumulate(&mut self, a: &Int, b: &Int, negate: bool) {
        let ((a_sign, a_words), (b_sign, b_words)) = (a.as_sign_words(), b.as_sign_words());
        let negative = (a_sign != b_sign) != negate;
        if let (&[x], &[y]) = (a_words, b_words)
            && let Ok(product) = i128::try_from(u128::from(x) * u128::from(y))
            && let Some(sum) = self.small.checked_add(if negative { -product } else { product })
        {
            self.small = sum;
            return;
        }
        let part = &mut self.parts[usize::from(negative)];
        match a_words.len().min(b_words.len()) {
            0 => {}
            SCHOOLBOOK_WORDS.. => add_rows(part, &[1], (a * b).as_sign_words().1),
            short if short == a_words.len() => add_rows(part, a_words, b_words),
            _ => add_rows(part, b_words, a_words),
        }
    }

    /// Returns the sum and starts again from zero.
    pub fn take(&mut self) -> Int {
        let mut total = Int::from(std::mem::take(&mut self.small));
        let [positive, negative] = &mut self.parts;
        if !positive.is_empty() {
            total += Int::from_sign_words(Positive, positive);
            positive.clear();
        }
        if !negative.is_empty() {
            total -= Int::from_sign_words(Positive, negative);
            negative.clear();
        }
        total
    }
}

fn add_rows(total: &mut Vec<u64>, short: &[u64], long: &[u64]) {
    if total.len() <= short.len() + long.len() {
        total.resize(short.len() + long.len() + 1, 0);
    }
    for (offset, &factor) in short.iter().enumerate() {
        let (row, above) = total[offset..].split_at_mut(long.len());
        let mut carry = 0;
        for (slot, &word) in row.iter_mut().zip(long) {
            (*slot, carry) = factor.carrying_mul_add(word, *slot, carry);
        }
        for slot in above {
            let (sum, overflow) = slot.overflowing_add(carry);
            *slot = sum;
            if !overflow {
                break;
            }
            carry = 1;
        }
    }
}
