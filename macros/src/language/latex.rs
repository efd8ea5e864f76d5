//! Text as LaTeX: escapes, Greek letters and symbols, and formulas broken into lines.

/// About how many characters a line of a formula may have.
const WIDTH: usize = 64;
/// Code is set in pieces of at most so many characters, between which a line may break.
const PIECE: usize = 36;

/// Each character, and then its command in mathematics. Some need `amssymb`.
const COMMANDS: &str = r"
    α alpha β beta γ gamma δ delta ε varepsilon ϵ epsilon ζ zeta η eta θ theta ϑ vartheta ι iota κ kappa λ lambda μ mu
    µ mu ν nu ξ xi ο mathit{o} π pi ϖ varpi ρ rho ϱ varrho σ sigma ς varsigma τ tau υ upsilon φ varphi ϕ phi χ chi
    ψ psi ω omega Α mathrm{A} Β mathrm{B} Γ Gamma Δ Delta Ε mathrm{E} Ζ mathrm{Z} Η mathrm{H} Θ Theta Ι mathrm{I}
    Κ mathrm{K} Λ Lambda Μ mathrm{M} Ν mathrm{N} Ξ Xi Ο mathrm{O} Π Pi Ρ mathrm{P} Σ Sigma Τ mathrm{T} Υ Upsilon Φ Phi
    Χ mathrm{X} Ψ Psi Ω Omega ℓ ell ℕ mathbb{N} ℤ mathbb{Z}
    → rightarrow ← leftarrow ↔ leftrightarrow ⇒ Rightarrow ⇐ Leftarrow ⇔ Leftrightarrow ↦ mapsto ↑ uparrow ↓ downarrow
    ⇑ Uparrow ⇓ Downarrow ⟶ longrightarrow ⇝ rightsquigarrow ⊸ multimap ↾ upharpoonright
    ∥ parallel ‖ parallel ∣ mid ⌊ lfloor ⌋ rfloor ⌈ lceil ⌉ rceil ⟨ langle ⟩ rangle ∖ setminus
    ⊕ oplus ⊖ ominus ⊗ otimes ⊙ odot ⊓ sqcap ⊔ sqcup □ square ◻ square ◇ Diamond ◊ lozenge ⋄ diamond △ triangle
    ▷ rhd ◁ lhd ⊳ rhd ⊲ lhd ▹ triangleright ◃ triangleleft ⋈ bowtie ≫ gg ≪ ll
    ∧ wedge ∨ vee ¬ neg ∀ forall ∃ exists ⊤ top ⊥ bot ⊢ vdash ⊨ models ∈ in ∉ notin ∪ cup ∩ cap ⊎ uplus ∅ emptyset
    ⊂ subset ⊆ subseteq ⊃ supset ⊇ supseteq ⊑ sqsubseteq ⊒ sqsupseteq ≤ leq ≥ geq ≠ neq ≡ equiv ≈ approx ∼ sim ≺ prec
    ≻ succ ≔ mathrel{:=} ≜ triangleq · cdot ⋅ cdot ∘ circ • bullet ∙ bullet × times ÷ div ± pm − mathbin{-} ∗ ast
    ⋆ star † dagger ∑ sum ∏ prod ∂ partial ∇ nabla ∞ infty √ surd ✓ checkmark … ldots ′ prime
";

fn command(letter: char) -> Option<&'static str> {
    if letter.is_ascii() {
        return None;
    }
    COMMANDS.split_whitespace().skip_while(|word| !word.starts_with(letter)).nth(1)
}

/// The user's text in `font`, and never read as markup.
pub fn text(font: &str, text: &str) -> String {
    let escape = |mark: char| match (mark, command(mark)) {
        (_, Some(command)) => format!(r"\ensuremath{{\{command}}}"),
        ('_' | '&' | '%' | '$' | '#', _) if font != "texttt" => format!(r"\{mark}"),
        ('_' | '&' | '%' | '$' | '#' | '{' | '}' | '\\' | '^' | '~' | '"' | '`', _) => {
            format!(r"\symbol{{{}}}", u32::from(mark))
        }
        _ if !mark.is_ascii() && !mark.is_alphanumeric() => format!("[U+{:04X}]", u32::from(mark)),
        _ => mark.to_string(),
    };
    format!(r"\{font}{{{}}}", text.chars().map(escape).collect::<String>())
}

/// Rust code.
pub fn code(code: &str) -> String {
    let mut pieces = vec![String::new()];
    for word in code.split_inclusive([' ', '.', '(']) {
        if pieces.last().is_some_and(|last| !last.is_empty() && last.len() + word.len() > PIECE) {
            pieces.push(String::new());
        }
        pieces.last_mut().into_iter().for_each(|last| last.push_str(word));
    }
    pieces.iter().map(|piece| text("texttt", piece)).collect::<Vec<_>>().join(" ")
}

/// A word or a symbol of a notation.
pub fn token(token: &str) -> String {
    match (token, token.parse().ok().and_then(command)) {
        (_, Some(command)) => format!(r"{{\{command}}}"),
        ("||", _) => r"{\parallel}".into(),
        ("->", _) => r"{\rightarrow}".into(),
        ("<-", _) => r"{\leftarrow}".into(),
        ("=>", _) => r"{\Rightarrow}".into(),
        ("\\", _) => r"{\setminus}".into(),
        ("{" | "}", _) => format!(r"\{token}"),
        _ if token.starts_with(char::is_alphanumeric) => text("textbf", token),
        _ if token.len() == 1 && "()[]+-*/<>=.,:;|!?".contains(token) => format!("{{{token}}}"),
        _ => text("texttt", token),
    }
}

/// About how many characters a formula shows.
fn width(formula: &str) -> usize {
    let shown = |text: &str| text.chars().filter(|it| !"{}_".contains(*it)).count();
    let mut parts = formula.split('\\');
    let first = parts.next().map_or(0, shown);
    let after_command = |part: &str| {
        let rest = part.trim_start_matches(|it: char| it.is_ascii_alphabetic());
        match &part[..part.len() - rest.len()] {
            "qquad" | "longrightarrow" | "xrightarrow" => 3 + shown(rest),
            "" | "symbol" => shown(rest).saturating_sub(1),
            _ => usize::from(!rest.starts_with('{')) + shown(rest),
        }
    };
    first + parts.map(after_command).sum::<usize>()
}

/// Joins the parts into lines, each as full as it can be.
fn fill(parts: impl IntoIterator<Item = String>, separator: &str, most: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for part in parts {
        match lines.last_mut() {
            Some(line) if width(line) + width(separator) + width(&part) <= most => {
                *line += &format!("{separator}{part}")
            }
            _ => lines.push(part),
        }
    }
    lines
}

/// A formula in lines, broken after spaces and dots that are outside braces.
fn lines(formula: &str, most: usize) -> Vec<String> {
    let (mut depth, mut last) = (0, ' ');
    let may_break = |letter: char| {
        let is_escaped = std::mem::replace(&mut last, letter) == '\\';
        depth += if is_escaped { 0 } else { i32::from(letter == '{') - i32::from(letter == '}') };
        depth == 0 && matches!(letter, ' ' | '.')
    };
    fill(formula.split_inclusive(may_break).map(String::from), "", most)
}

/// The formulas side by side, in as many lines as they need.
pub fn wrapped(formulas: &[String]) -> String {
    let mut rows = fill(formulas.iter().cloned(), r" \qquad ", WIDTH);
    rows = rows
        .iter()
        .flat_map(|row| if width(row) > WIDTH { lines(row, WIDTH) } else { vec![row.clone()] })
        .collect();
    // After `\\`, a bracket or a star would be taken for its argument.
    if rows.len() > 1 {
        format!(r"\begin{{array}}{{@{{}}c@{{}}}}{}\end{{array}}", rows.join(r" \\ {}"))
    } else {
        rows.concat()
    }
}

/// The label of an arrow.
pub fn label(formula: &str) -> String {
    let rows = lines(formula, WIDTH - 10);
    if rows.len() > 1 { format!(r"\substack{{{}}}", rows.join(r" \\ {}")) } else { formula.into() }
}
