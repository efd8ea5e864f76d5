//! The user's names: their letter case, and new ones beside them.

use proc_macro2::Ident;
use syn::ext::IdentExt;

/// The name without a leading `r#`.
pub fn plain(ident: &Ident) -> String {
    ident.unraw().to_string()
}

/// `LeftMerge` as `left_merge`, `HTTPGet` as `http_get`.
pub fn snake_case(name: &str) -> String {
    let letters: Vec<char> = name.chars().collect();
    let mut snake = String::new();
    for (i, &letter) in letters.iter().enumerate() {
        if letter.is_uppercase() && i > 0 && letters[i - 1] != '_' {
            let ends_acronym = letters.get(i + 1).is_some_and(|next| next.is_lowercase());
            if !letters[i - 1].is_uppercase() || ends_acronym {
                snake.push('_');
            }
        }
        snake.extend(letter.to_lowercase());
    }
    snake
}

/// `can_stop` as `CanStop`.
pub fn camel_case(name: &str) -> String {
    let capitalise = |word: &str| {
        let mut letters = word.chars();
        letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect::<String>()
    };
    name.split('_').map(capitalise).collect()
}

/// `wanted` if it is free, and otherwise its stem with the first number that makes it so.
pub fn unused_name(wanted: &str, is_taken: impl Fn(&str) -> bool) -> String {
    let stem = wanted.trim_end_matches(|letter: char| letter.is_ascii_digit());
    let mut choices = [wanted.to_owned()].into_iter().chain((1..).map(|number| format!("{stem}{number}")));
    choices.find(|name| !is_taken(name)).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cases() {
        let snake = ["LeftMerge", "HTTPGet", "Fork1", "A1B", "Éclair", "X_Y", "送信"].map(snake_case);
        assert_eq!(snake, ["left_merge", "http_get", "fork1", "a1_b", "éclair", "x_y", "送信"]);
        assert_eq!(camel_case("can_stop"), "CanStop");
    }
}
