//! A cursor over text that steps over white space and comments.

use super::Result;

#[derive(Clone, Copy)]
pub(super) struct Scanner<'a> {
    text: &'a str,
    /// Where the next token starts.
    start: usize,
    /// Where the last token ended.
    end: usize,
}

impl<'a> Scanner<'a> {
    pub fn new(text: &'a str, start: usize) -> Self {
        let mut scanner = Scanner { text, start, end: start };
        scanner.advance(0);
        scanner
    }

    pub fn start(&self) -> usize {
        self.start
    }

    pub fn end(&self) -> usize {
        self.end
    }

    pub fn rest(&self) -> &'a str {
        &self.text[self.start..]
    }

    fn advance(&mut self, length: usize) -> &'a str {
        let (token, mut rest) = self.rest().split_at(length);
        self.end = self.start + length;
        loop {
            rest = rest.trim_start();
            let close = match rest.as_bytes() {
                [b'/', b'/', ..] => "\n",
                [b'/', b'*', ..] => "*/",
                _ => break,
            };
            rest = rest.split_once(close).map_or("", |(_, after)| after);
        }
        self.start = self.text.len() - rest.len();
        token
    }

    /// The letters, digits and underscores at the cursor.
    pub fn word(&self) -> &'a str {
        self.rest().split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap_or("")
    }

    /// Whether a keyword or some punctuation is next.
    pub fn at(&self, token: &str) -> bool {
        self.rest().starts_with(token) && (!token.starts_with(char::is_alphabetic) || self.word() == token)
    }

    pub fn eat(&mut self, token: &str) -> bool {
        self.at(token) && !self.advance(token.len()).is_empty()
    }

    pub fn expect(&mut self, token: &str) -> Result<()> {
        if self.eat(token) { Ok(()) } else { self.expected(&format!("`{token}`")) }
    }

    pub fn expect_end(&self) -> Result<()> {
        if self.rest().is_empty() { Ok(()) } else { self.expected("the end") }
    }

    pub fn expected<T>(&self, what: &str) -> Result<T> {
        Err(format!("expected {what} at `{}`", self.rest().chars().take(40).collect::<String>()))
    }

    pub fn name(&mut self) -> Result<&'a str> {
        if self.word().is_empty() { self.expected("a name") } else { Ok(self.advance(self.word().len())) }
    }

    /// A decimal literal, with any type suffix.
    pub fn integer(&mut self) -> Result<i64> {
        let digits = self.word().split(['u', 'i']).next().unwrap_or("").replace('_', "");
        let value = digits.parse().or_else(|_| self.expected("an integer"))?;
        self.name().map(|_| value)
    }

    pub fn string(&mut self) -> Result<&'a str> {
        let Some(inside) = self.rest().strip_prefix('"') else { return self.expected("a string") };
        let mut escaped = false;
        let close = inside.find(|c| {
            let closes = c == '"' && !escaped;
            escaped = c == '\\' && !escaped;
            closes
        });
        let length = close.ok_or("a string is not closed")?;
        self.advance(length + 2);
        Ok(&inside[..length])
    }

    /// Skips balanced text, and then `close`.
    pub fn skip_past(&mut self, close: &str) -> Result<()> {
        while !self.eat(close) {
            match self.rest().chars().next() {
                None => return self.expected(&format!("`{close}`")),
                Some('"') => _ = self.string()?,
                Some(c) => match self.advance(c.len_utf8()) {
                    "(" => self.skip_past(")")?,
                    "[" => self.skip_past("]")?,
                    "{" => self.skip_past("}")?,
                    _ => {}
                },
            }
        }
        Ok(())
    }

    /// Comma-separated items, and then `close`.
    pub fn list<T>(&mut self, close: &str, mut item: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut items = Vec::new();
        while !self.eat(close) {
            items.push(item(self)?);
            if !self.at(close) {
                self.expect(",")?;
            }
        }
        Ok(items)
    }
}
