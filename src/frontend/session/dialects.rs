//! The options of other solvers: those that only tune them, and those that would change a reply.

/// What an option of z3, cvc5 or Yices means to this solver.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    /// It steers a search, or asks for what is always so.
    Tuning,
    /// Unless it is off, it changes the problem or the replies.
    Meaning,
}

/// Whole names, or their starts if they end in `*`; all as by [`spelling`].
const MEANING: &str = "smt.arith.ignore-int solve-real-as-int solve-int-as-bv solve-bv-as-int global-negate \
    arith-no-partial-fun div-zero-const fmf-fun fmf-fun-rlv parse-only preprocess-only sygus \
    dump-proofs dump-unsat-cores dump-instantiations dump-difficulty print-cores-full print-unsat-cores-full model-cores \
    opt.dump-models model.v1 model.v2 model.partial model-v1 model-v2 pp.bounded";
const TUNING: &str = "ackermannization.* algebraic.* arith* combined-solver.* fp.* fixedpoint.* lp.* model* nlsat.* nnf.* opt.* \
    parallel.* parser.* pi.* pp.* rcf.* rewriter.* sat.* sat-random-seed sat-solver sls.* smt.* solver.* tactic.* yices-* \
    auto-config debug-ref-count encoding memory-* proof* stats* trace* type-check unsat-core* warning well-sorted-check verbose \
    bitblast* bool-to-bv bv-* cegqi* check-* condense-function-values conjecture-gen dag-thresh decision* default-function-value-mode dio-* dt-* \
    e-matching ee-mode enum-inst* expr-depth ext-rew* finite-model-find flatten-* fmf-* force-logic full-saturate-quant inst-* \
    interactive* ite-simp learned-rewrite macros-quant* mbqi* minimal-unsat-cores miplib-* multi-trigger-* nl-* \
    pre-skolem-* prenex-quant* print-inst* produce-* quant-* quiet random-* re-* relevant-triggers repeat-simp restart-* \
    seed sets-* simp* simplification* sort-inference static-learning stdin-input-per-line strict-parsing strings-* sygus-* \
    symmetry-breaker* term-db-mode theoryof-mode trigger-* uf-* unconstrained-simp user-pat var-* incremental verbosity \
    input-language output-language";

/// z3 takes either case, and `_` for `-`.
pub fn spelling(name: &str) -> String {
    name.to_lowercase().replace('_', "-")
}

pub fn effect(name: &str) -> Option<Effect> {
    let name = spelling(name);
    let lists = |list: &str| {
        list.split(' ').any(|word| {
            word.strip_suffix('*').map_or(word == name, |start| name.starts_with(start))
        })
    };
    [(MEANING, Effect::Meaning), (TUNING, Effect::Tuning)]
        .into_iter()
        .find(|(list, _)| lists(list))
        .map(|(_, effect)| effect)
}

pub fn is_off(value: &str) -> bool {
    matches!(value, "false" | "0" | "off" | "none")
}
