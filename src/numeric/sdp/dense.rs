//! What the interior-point method needs of dense symmetric matrices, over `faer`.

use faer::linalg::triangular_inverse::invert_lower_triangular;
use faer::{Mat, Par, Side};

/// `L⁻¹`, where `L Lᵀ` is the matrix; `None` if that is not positive definite.
pub fn inverse_root(matrix: &Mat<f64>) -> Option<Mat<f64>> {
    let mut inverse = Mat::zeros(matrix.nrows(), matrix.nrows());
    invert_lower_triangular(inverse.as_mut(), matrix.llt(Side::Lower).ok()?.L(), Par::Seq);
    Some(inverse)
}

/// The longest multiple of `direction` that can be added to the matrix with this [`inverse_root`].
pub fn longest_step(inverse_root: &Mat<f64>, direction: &Mat<f64>) -> Option<f64> {
    let least = match direction.nrows() {
        1 => direction[(0, 0)] * inverse_root[(0, 0)] * inverse_root[(0, 0)],
        _ => {
            let scaled = inverse_root * direction * inverse_root.transpose();
            scaled.is_all_finite().then_some(())?;
            scaled.self_adjoint_eigenvalues(Side::Lower).ok()?[0]
        }
    };
    least.is_finite().then_some(if least < 0.0 { -1.0 / least } else { f64::INFINITY })
}

pub fn dot(a: &Mat<f64>, b: &Mat<f64>) -> f64 {
    let columns = (0..a.ncols()).flat_map(|at| a.col_as_slice(at).iter().zip(b.col_as_slice(at)));
    columns.map(|(a, b)| a * b).sum()
}

pub fn symmetric_part(matrix: &Mat<f64>) -> Mat<f64> {
    Mat::from_fn(matrix.nrows(), matrix.nrows(), |i, j| matrix[(i, j)].midpoint(matrix[(j, i)]))
}
