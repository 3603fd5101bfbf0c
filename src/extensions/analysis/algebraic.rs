//! Expressions as polynomials: their factors, and the algebraic numbers among their constants.

use dashu_base::UnsignedAbs;
use itertools::Itertools;

use super::elementary::half;
use super::expression::{Expr, KernelId, Product};
use super::field::{Field, Kernel, UNDECIDED};
use super::tuning::{HIGHEST_DEGREE, MOST_FACTORED_TERMS};
use crate::algebra::{Int, Monomial, Poly, Power, Rat, Real, Term, Var, integers};
use crate::extensions::reduction::common_unit;
use crate::term::Attempt;

impl Field {
    /// Expressions that vary, of which one is zero wherever `function` is, unless that is zero everywhere. Where one
    /// of them is zero, so is `function`.
    pub fn factors(&mut self, function: &Expr) -> Attempt<Vec<Expr>> {
        if let Some(known) = self.factored.get(function) {
            return Ok(known.clone());
        }
        let (mut rest, mut factors) = (self.numerator(function)?, Vec::new());
        for kernel in rest.kernels() {
            let least = rest.exponents(kernel).min().unwrap_or_default();
            if least > Rat::ZERO
                && !self.is_exp(kernel)
                && !matches!(self.kernel(kernel), Kernel::Base(_))
            {
                factors.push(kernel.into());
            }
            rest = rest.over(&Product::power(kernel, least));
        }
        factors.extend(irreducible_factors(&rest)?);
        factors.retain(|factor| !self.is_constant(factor));
        self.factored.insert(function.clone(), factors.clone());
        Ok(factors)
    }

    pub fn algebraic(&mut self, number: &Real) -> Attempt<Expr> {
        let Some(minimal) = number.minimal_root()? else {
            return Ok(number.as_rational().expect("it is not irrational").clone().into());
        };
        if let [c, b, a] = &minimal.coefficients[..] {
            let root = self.power(&Rat::from(b * b - 4 * a * c).into(), &half())?;
            let signed = if minimal.index == 0 { -&root } else { root };
            return Ok((signed + Rat::from(-b).into()).scaled(&(half() / a)));
        }
        let mut position = 0;
        while position < self.algebraics.len() && self.algebraics[position].compare(number)?.is_ne()
        {
            position += 1;
        }
        self.algebraics.extend((position == self.algebraics.len()).then(|| number.clone()));
        Ok(self.intern(Kernel::Algebraic(position))?.into())
    }

    fn is_algebraic_kernel(&self, kernel: KernelId) -> bool {
        match self.kernel(kernel) {
            Kernel::Base(base) => self.is_algebraic(base),
            other => matches!(other, Kernel::Algebraic(_)),
        }
    }

    /// Whether it is an algebraic number by its form.
    pub fn is_algebraic(&self, constant: &Expr) -> bool {
        constant.kernels().into_iter().all(|kernel| self.is_algebraic_kernel(kernel))
    }

    pub fn real(&self, algebraic: &Expr) -> Attempt<Real> {
        if let Some(rational) = algebraic.as_rational() {
            return Ok(rational.into());
        }
        let roots = self.algebraic_roots(&[-algebraic, Expr::one()])?;
        Ok(roots.into_iter().next().expect("a monic linear polynomial has a root"))
    }

    /// The real roots of the polynomial with these algebraic `coefficients`, the constant first.
    pub fn algebraic_roots(&self, coefficients: &[Expr]) -> Attempt<Vec<Real>> {
        let products = coefficients.iter().flat_map(|own| own.terms().keys());
        let powers = products.flat_map(Product::powers).unique().collect_vec();
        let point: Vec<Real> = powers.iter().map(|power| self.real_power(power)).try_collect()?;
        let (var, mut monomials, mut numbers) = (Var::new(point.len()), Vec::new(), Vec::new());
        for (degree, coefficient) in coefficients.iter().enumerate() {
            for (product, number) in coefficient.terms() {
                let vars = powers.iter().positions(|power| product.powers().contains(power));
                let own =
                    Monomial::from_powers(vars.map(|at| Power { var: Var::new(at), exponent: 1 }));
                monomials.push(&own * &Monomial::power(var, degree as u32));
                numbers.push(number.clone());
            }
        }
        Ok(polynomial(monomials, &numbers).roots_at(var, &point[..])?.unwrap_or_default())
    }

    fn real_power(&self, (kernel, exponent): &(KernelId, Rat)) -> Attempt<Real> {
        let base = match self.kernel(*kernel) {
            Kernel::Base(base) => self.real(base)?,
            Kernel::Algebraic(position) => self.algebraics[*position].clone(),
            _ => unreachable!("the kernel is algebraic"),
        };
        let parts = [&exponent.numerator().unsigned_abs(), exponent.denominator()];
        let [Ok(power @ ..=HIGHEST_DEGREE), Ok(degree @ ..=HIGHEST_DEGREE)] =
            parts.map(u32::try_from)
        else {
            return Err(UNDECIDED);
        };
        let [given, sought] =
            [(0, power), (1, degree)].map(|(at, of)| Monomial::power(Var::new(at), of));
        let sides = if *exponent < Rat::ZERO {
            [&given * &sought, Monomial::one()]
        } else {
            [given, sought]
        };
        let roots =
            polynomial(sides, &[Rat::ONE, Rat::NEG_ONE]).roots_at(Var::new(1), &[base][..])?;
        roots.and_then(|mut roots| roots.pop()).ok_or(UNDECIDED)
    }

    /// The same function, with each algebraic coefficient worked out. A sum of roots of primes is in its only form already.
    pub fn tidy(&mut self, function: &Expr) -> Attempt<Expr> {
        let is_untidy = |field: &Field, of: &Expr| {
            let is_prime = |kernel| matches!(field.kernel(kernel), Kernel::Base(base) if base.as_rational().is_some());
            of.kernels()
                .into_iter()
                .any(|kernel| field.is_algebraic_kernel(kernel) && !is_prime(kernel))
        };
        if !is_untidy(self, function) {
            return Ok(function.clone());
        }
        let mut sum = Expr::ZERO;
        for (product, mut coefficient) in
            function.grouped(|kernel| !self.is_algebraic_kernel(kernel))
        {
            if is_untidy(self, &coefficient) {
                coefficient = self.algebraic(&self.real(&coefficient)?)?;
            }
            sum = sum + self.mul(&coefficient, &product.into())?;
        }
        Ok(sum)
    }
}

/// A positive multiple of the sum of these terms.
fn polynomial(monomials: impl IntoIterator<Item = Monomial>, coefficients: &[Rat]) -> Poly {
    let terms = monomials.into_iter().zip(integers(coefficients));
    Poly::from_terms(terms.map(|(monomial, coefficient)| Term { monomial, coefficient }))
}

/// As a polynomial in roots of its kernels, whose exponents are not negative. A large one is left whole.
fn irreducible_factors(function: &Expr) -> Attempt<Vec<Expr>> {
    let kernels = function.kernels();
    let unit =
        |&kernel: &KernelId| function.exponents(kernel).fold(Rat::ONE, |a, b| common_unit(&a, &b));
    let units = kernels.iter().map(unit).collect_vec();
    let monomial = |product: &Product| {
        let powers = product.powers().iter().map(|(kernel, exponent)| {
            let at = kernels.binary_search(kernel).ok()?;
            let exponent = u32::try_from((exponent / &units[at]).numerator()).ok()?;
            (exponent <= HIGHEST_DEGREE).then_some(Power { var: Var::new(at), exponent })
        });
        powers.collect::<Option<Vec<_>>>().map(Monomial::from_powers)
    };
    let monomials: Option<Vec<_>> = function.terms().keys().map(monomial).collect();
    let Some(monomials) = monomials.filter(|all| (2..=MOST_FACTORED_TERMS).contains(&all.len()))
    else {
        return Ok(vec![function.primitive().1]);
    };
    let term = |Term { monomial, coefficient }: &Term| {
        let powers = monomial.powers().iter().map(|Power { var, exponent }| {
            Product::power(kernels[var.index()], &units[var.index()] * Int::from(*exponent))
        });
        (powers.fold(Product::ONE, |all, own| all.times(&own)), Rat::from(coefficient.clone()))
    };
    let whole = polynomial(monomials, &function.terms().values().cloned().collect_vec());
    let factors = whole.factor()?.factors.into_iter();
    Ok(factors
        .map(|(poly, _)| poly.terms().iter().map(term).collect::<Expr>().primitive().1)
        .collect())
}
