//! The statements of DOT, as the nodes and edges that they make.

use super::tokens::{Token, Tokens};
use crate::error::{Error, Result, bail_at, quoted};
use crate::limits;
use std::collections::{BTreeMap, BTreeSet, HashMap};

pub(super) type Attributes = BTreeMap<String, String>;

pub(super) struct Node {
    pub(super) id: String,
    pub(super) attributes: Attributes,
    pub(super) line: usize,
}

/// The edges of one statement.
pub(super) struct Edges {
    /// Indices of nodes.
    pub(super) ends: Vec<[usize; 2]>,
    pub(super) own: Attributes,
    /// What `edge [...]` set before it.
    pub(super) inherited: Attributes,
    pub(super) line: usize,
}

#[derive(Default)]
pub(super) struct Graph {
    pub(super) directed: bool,
    pub(super) attributes: Attributes,
    pub(super) nodes: Vec<Node>,
    pub(super) edges: Vec<Edges>,
}

/// The defaults in force. A subgraph starts with its parent's.
#[derive(Clone, Default)]
struct Scope {
    node: Attributes,
    edge: Attributes,
    depth: usize,
}

/// Nodes by index, in the order in which they were first named.
type Group = BTreeSet<usize>;

pub(super) struct Parser<'a> {
    tokens: Tokens<'a>,
    next: Token,
    /// The line of `next`.
    line: usize,
    graph: Graph,
    index: HashMap<String, usize>,
    subgraphs: HashMap<String, Group>,
    links: usize,
    /// Bytes that defaults and groups have multiplied the text into.
    copied: usize,
}

impl<'a> Parser<'a> {
    /// Reads up to the brace that opens the graph.
    pub(super) fn open(text: &'a str) -> Result<Self> {
        let mut parser = Parser {
            tokens: Tokens::new(text),
            next: Token::End,
            line: 1,
            graph: Graph::default(),
            index: HashMap::new(),
            subgraphs: HashMap::new(),
            links: 0,
            copied: 0,
        };
        parser.advance()?;
        if parser.next.is("strict") {
            parser.advance()?;
        }
        parser.graph.directed = parser.next.is("digraph");
        if !parser.graph.directed && !parser.next.is("graph") {
            return Err(parser.expected("`graph` or `digraph`"));
        }
        parser.advance()?;
        if parser.next != Token::Mark('{') {
            parser.id()?;
        }
        if parser.next != Token::Mark('{') {
            return Err(parser.expected("`{`"));
        }
        Ok(parser)
    }

    pub(super) fn finish(mut self) -> Result<Graph> {
        self.block(Scope::default())?;
        self.eat(';')?;
        if self.next != Token::End {
            bail_at!(self.line, "there is more after the graph; keep one graph in each file");
        }
        Ok(self.graph)
    }

    fn advance(&mut self) -> Result<Token> {
        let next = self.tokens.next()?;
        self.line = self.tokens.start;
        Ok(std::mem::replace(&mut self.next, next))
    }

    fn eat(&mut self, mark: char) -> Result<bool> {
        let found = self.next == Token::Mark(mark);
        if found {
            self.advance()?;
        }
        Ok(found)
    }

    fn expected(&self, what: &str) -> Error {
        let found = match &self.next {
            Token::Word(text) | Token::Quoted(text) => quoted(text),
            Token::Mark(mark) => format!("`{mark}`"),
            Token::Edge => "an edge".into(),
            Token::End => "the end of the file".into(),
        };
        Error::at(self.line, format!("expected {what}, found {found}"))
    }

    fn id(&mut self) -> Result<String> {
        let (Token::Word(text) | Token::Quoted(text)) = &mut self.next else {
            return Err(self.expected("a name"));
        };
        let text = std::mem::take(text);
        self.advance()?;
        Ok(text)
    }

    fn spend(&mut self, bytes: usize) -> Result<()> {
        self.copied += bytes;
        let what = "bytes when defaults and groups are written out";
        limits::check(self.copied, 4 * limits::FILE_BYTES, what, self.line)
    }

    fn copy(&mut self, attributes: &Attributes) -> Result<Attributes> {
        // An entry takes room even if its text is short.
        self.spend(attributes.iter().map(|(key, value)| 64 + key.len() + value.len()).sum())?;
        Ok(attributes.clone())
    }

    /// Statements in braces, and the nodes that they name.
    fn block(&mut self, mut scope: Scope) -> Result<Group> {
        let opened = self.line;
        limits::check(scope.depth, limits::NESTING, "levels of nesting", opened)?;
        if !self.eat('{')? {
            return Err(self.expected("`{`"));
        }
        let mut members = Group::new();
        while !self.eat('}')? {
            if self.next == Token::End {
                bail_at!(opened, "this `{{` is never closed");
            }
            if !self.eat(';')? {
                self.statement(&mut scope, &mut members)?;
            }
        }
        Ok(members)
    }

    fn statement(&mut self, scope: &mut Scope, members: &mut Group) -> Result<()> {
        let line = self.line;
        if let Some(kind) = ["node", "edge", "graph"].into_iter().find(|kind| self.next.is(kind)) {
            self.advance()?;
            if self.next != Token::Mark('[') {
                return Err(self.expected(&format!("`[` after `{kind}`")));
            }
            let attributes = self.attributes()?;
            match kind {
                "node" => scope.node.extend(attributes),
                "edge" => scope.edge.extend(attributes),
                _ if scope.depth == 0 => self.graph.attributes.extend(attributes),
                _ => {}
            }
            return Ok(());
        }
        let first = if self.at_subgraph() {
            self.subgraph(scope)?
        } else {
            let id = self.id()?;
            if self.eat('=')? {
                let value = self.id()?;
                self.graph.attributes.extend((scope.depth == 0).then_some((id, value)));
                return Ok(());
            }
            self.nodes(id, scope, line)?
        };
        members.extend(&first);
        if self.next == Token::Edge {
            return self.edges(first, scope, members, line);
        }
        let attributes = self.attributes()?;
        for node in first {
            let own = self.copy(&attributes)?;
            self.graph.nodes[node].attributes.extend(own);
        }
        Ok(())
    }

    /// The rest of a chain such as `a -- b -- {c d}`.
    fn edges(
        &mut self,
        mut from: Group,
        scope: &Scope,
        members: &mut Group,
        line: usize,
    ) -> Result<()> {
        let mut ends = Vec::new();
        while self.next == Token::Edge {
            self.advance()?;
            let to = match self.at_subgraph() {
                true => self.subgraph(scope)?,
                false => self.id().and_then(|id| self.nodes(id, scope, line))?,
            };
            self.links += from.len() * to.len();
            limits::check(self.links, limits::LINKS, "links", line)?;
            for pair in from.iter().flat_map(|&a| to.iter().map(move |&b| [a, b])) {
                self.spend(pair.iter().map(|&end| self.graph.nodes[end].id.len()).sum())?;
                ends.push(pair);
            }
            members.extend(&to);
            from = to;
        }
        let own = self.attributes()?;
        let inherited = self.copy(&scope.edge)?;
        self.spend(size_of::<Edges>())?;
        self.graph.edges.push(Edges { ends, own, inherited, line });
        Ok(())
    }

    fn at_subgraph(&self) -> bool {
        self.next == Token::Mark('{') || self.next.is("subgraph")
    }

    fn subgraph(&mut self, scope: &Scope) -> Result<Group> {
        let mut name = None;
        if self.next.is("subgraph") {
            self.advance()?;
            name = (self.next != Token::Mark('{')).then(|| self.id()).transpose()?;
        }
        let node = self.copy(&scope.node)?;
        let edge = self.copy(&scope.edge)?;
        let mut members = self.block(Scope { node, edge, depth: scope.depth + 1 })?;
        // A name that is used again adds to the same subgraph.
        if let Some(name) = name {
            let known = self.subgraphs.entry(name).or_default();
            known.extend(members);
            members = known.clone();
        }
        self.spend(16 * members.len())?;
        Ok(members)
    }

    /// The node `id`, and any that follow it after commas.
    fn nodes(&mut self, mut id: String, scope: &Scope, line: usize) -> Result<Group> {
        let mut group = Group::new();
        loop {
            // A port says only where on the node's outline an edge is drawn.
            while self.eat(':')? {
                self.id()?;
            }
            if !self.index.contains_key(&id) {
                limits::check(self.index.len() + 1, limits::NODES, "nodes", line)?;
                self.index.insert(id.clone(), self.graph.nodes.len());
                let attributes = self.copy(&scope.node)?;
                self.graph.nodes.push(Node { id: id.clone(), attributes, line });
            }
            group.insert(self.index[&id]);
            if !self.eat(',')? {
                return Ok(group);
            }
            id = self.id()?;
        }
    }

    /// Any number of lists such as `[a=1, b=2]`.
    fn attributes(&mut self) -> Result<Attributes> {
        let mut attributes = Attributes::new();
        while self.eat('[')? {
            while !self.eat(']')? {
                let key = self.id()?;
                if !self.eat('=')? {
                    return Err(self.expected(&format!("`=` after {}", quoted(&key))));
                }
                self.spend(64)?;
                attributes.insert(key, self.id()?);
                if !self.eat(',')? {
                    self.eat(';')?;
                }
            }
        }
        Ok(attributes)
    }
}
