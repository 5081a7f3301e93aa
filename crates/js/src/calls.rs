//! The functions of the package, each from its subject and its options to its result.

use std::path::Path;

use serde::Serialize;
use shword::glob::{FileSystem, Globber};
use shword::inspect::Sources;
use shword::inspect::json::Text;
use shword::{Context, Error, ErrorKind, Expander, Field, Fields, Limit, Limits, ShellOption};
use shword_binding::{
    self as binding, Each, Failure, Inspect, Problem, Result, Source, Tape, Template, Unit, Warned,
    quoting,
};

use crate::boundary::ask_about;
use crate::given::Given;
use crate::host::{Environment, Outputs, ShownPipes, System, text_of};
use crate::matchers::{self, Compiled};
use crate::options::Options;

/// The result of a request, or else its error: a message for a `TypeError`, or [`Details`].
pub(crate) fn carry_out(request: Given) -> std::result::Result<Tape, Tape> {
    let [name, subject, options] = request.parts();
    let (name, mut text) = (name.string("").unwrap_or_default(), Vec::new());
    let result = Options::new(options).and_then(|it| dispatch(&name, subject, it, &mut text));
    result.map_err(|failure| match failure {
        Failure::Usage(message) => Tape::of(&message),
        Failure::Problem(problem) => {
            Tape::of(&Details::new(&problem, problem.span(&text, Unit::Utf16), &name))
        }
    })
}

/// `text` is left with what the span of an error refers to.
fn dispatch(name: &str, subject: Given, options: Options, text: &mut Vec<u8>) -> Result<Tape> {
    match name {
        "args" => args(subject.subject(text)?, options),
        "value" => value(subject.subject(text)?, options),
        "explain" => explain(subject.subject(text)?, options),
        "inspect" => inspect(subject.subject(text)?, options),
        "template" => template(subject.subject(text)?, options),
        "glob" => glob(subject.subject(text)?, options),
        "split" => {
            let words = quoting::split(subject.subject(text)?)?;
            Ok(Tape::of(&Each(words.iter().map(|word| Text(word)))))
        }
        "quote" => Ok(Tape::of(&Text(&quoting::quote(subject.subject(text)?)?))),
        "join" => Ok(Tape::of(&Text(&quoting::join(&subject.list("the words", Given::text)?)?))),
        "readEnv" => read_env(subject, options),
        "readRecipe" => read_recipe(subject, options),
        "Pattern" | "PatternSet" | "IgnoreRules" => {
            Ok(Tape::of(&matchers::keep(Compiled::new(name, subject, options)?)[..]))
        }
        _ => method(name, subject, options),
    }
}

fn args(text: &[u8], mut options: Options) -> Result<Tape> {
    let expander = match options.remove("output") {
        Some(_) => options.expander(Environment::Shell)?.runner(Outputs),
        None => options.expander(Environment::Shell)?,
    };
    let fields = expand(&expander, Context::Words, text)?;
    Ok(Tape::of(&Each(fields.iter().map(|field| Text(field.as_bytes())))))
}

fn value(text: &[u8], mut options: Options) -> Result<Tape> {
    let unset = binding::unset_rule(&options.choice("unset", "error")?)?;
    let expander = options.expander(Environment::Shell)?.unset(unset);
    Ok(Tape::of(&Text(&expand(&expander, Context::Value, text)?.into_bytes())))
}

/// `Expander::expand_as` would bring its short path, which is large, and saves less time than the
/// crossing from JavaScript takes.
fn expand(expander: &Expander<'_>, context: Context, text: &[u8]) -> Result<Fields> {
    let mut engine = expander.engine();
    let fields = engine.expand_as(context, text)?;
    let expansion = engine.finish(fields);
    warn(expansion.warnings().iter().map(Problem::from), text);
    Ok(expansion.into_fields())
}

fn explain(text: &[u8], mut options: Options) -> Result<Tape> {
    let contexts = Vec::from_iter(Context::ALL.iter().map(|&context| (context.name(), context)));
    let context = binding::choose("context", &options.choice("context", "words")?, &contexts)?;
    let expander = match options.remove("output") {
        Some(_) if context != Context::Value => options
            .expander(Environment::Shell)?
            .runner(Outputs)
            .substitution(ShownPipes::default()),
        _ => options.expander(Environment::Shell)?,
    };
    let explanation = shword::explain::explain(&expander, context, text);
    warn(explanation.result.iter().flat_map(|it| it.warnings()).map(Problem::from), text);
    let problem = explanation.result.as_ref().err().cloned().map(Problem::from);
    let error = problem.as_ref().map(|it| Details::new(it, it.span(text, Unit::Bytes), "explain"));
    Ok(crate::explain::to_tape(&explanation, error, text))
}

fn inspect(text: &[u8], mut options: Options) -> Result<Tape> {
    let (context, assume_unset) =
        (options.choice("context", "script")?, options.flag("assumeUnset")?);
    let (wrappers, sources) =
        (options.texts("wrappers")?.unwrap_or_default(), sources(&mut options)?);
    let expander = options.expander(Environment::Process)?;
    let inspect =
        Inspect { context: &context, assume_unset, wrappers, sources: sources(&expander)? };
    inspect.report(text, Unit::Utf16, &expander)
}

/// Takes `followSource` and `trustSource`. The rest has to wait for the limits of the expander.
fn sources(
    options: &mut Options,
) -> Result<impl Fn(&Expander<'_>) -> Result<Sources<'static>> + use<>> {
    let is_followed = options.flag("followSource")?;
    let trusted = options.texts("trustSource")?.unwrap_or_default();
    Ok(move |expander: &Expander<'_>| {
        let most = expander.current_settings().limits.get(Limit::Bytes);
        let reader = move |path: &Path| System::read(path, most, true);
        binding::sources(is_followed.then_some(reader), &trusted)
    })
}

fn template(text: &[u8], mut options: Options) -> Result<Tape> {
    let template = Template {
        context: &options.choice("context", "plain")?,
        unset: &options.choice("unset", "empty")?,
        quote: &options.choice("quote", "none")?,
        only: options.texts("only")?,
    };
    let output = warned(template.render(text, options.expander(Environment::Process)?)?);
    Ok(Tape::of(&Text(&output)))
}

fn glob(pattern: &[u8], mut options: Options) -> Result<Tape> {
    let exclude = options.texts("exclude")?.unwrap_or_default();
    let ignore = options.take("ignore", |given, _| {
        let [text, its_options] = given.parts();
        matchers::ignore_rules(text, &mut Options::new(its_options)?)
    })?;
    let (place, limits) = (options.place(false)?, options.limits(Limits::new())?);
    options.finish().and_then(|()| place.check())?;
    let syntax = shword::Options::new().with(ShellOption::ExtGlob).with(ShellOption::GlobStar);
    let files = place.files.as_ref().map_or(&System as &dyn FileSystem, |files| files);
    let globber = Globber::new(files).options(syntax).directory(place.directory.as_deref());
    let paths = binding::glob(globber.iter([pattern]).limits(limits), &exclude, ignore)?;
    Ok(Tape::of(&Each(paths.iter().map(|path| text_of(path)))))
}

fn read_env(path: Given, mut options: Options) -> Result<Tape> {
    let (dialect, overrides) = (options.choice("dialect", "standard")?, options.flag("override")?);
    read_file(path, options, Environment::Process, &|source, expander| {
        binding::read_env(source, &dialect, overrides, expander)
    })
}

fn read_recipe(path: Given, mut options: Options) -> Result<Tape> {
    let (is_partial, sources) = (options.flag("partial")?, sources(&mut options)?);
    read_file(path, options, Environment::Shell, &|source, expander| {
        binding::read_recipe(source, is_partial, &sources(expander)?, expander)
    })
}

/// Has `read` read the file at `path`, or the option `text`.
fn read_file(
    path: Given,
    mut options: Options,
    process: Environment,
    read: &dyn Fn(Source<'_>, &Expander<'_>) -> Result<Warned<Tape>>,
) -> Result<Tape> {
    let text = options.take("text", Given::text)?;
    let path = path.if_any().map(|path| path.path("the path")).transpose()?;
    let expander = options.expander(process)?;
    let limits = expander.current_settings().limits;
    let contents = match (&path, text) {
        (None, Some(text)) => text,
        (Some(path), None) => {
            let in_file = |cause| Problem::in_file(&cause, Some(path), None);
            match System::read(path, limits.get(Limit::Bytes), false) {
                Ok(bytes) if bytes.len() as u64 <= limits.get(Limit::Bytes) => bytes,
                Ok(_) => return Err(in_file(limits.exceeded(Limit::Bytes)).into()),
                Err(cause) => {
                    let error = Error::new(ErrorKind::Io, format!("cannot read the file: {cause}"));
                    return Err(in_file(error.with_help("check the path")).into());
                }
            }
        }
        _ => return Err(Failure::Usage("give either a path or the option `text`".into())),
    };
    read(Source::Contents(&contents, path.as_deref()), &expander).map(warned)
}

/// A method of `Pattern`, `PatternSet` or `IgnoreRules`.
fn method(name: &str, subject: Given, mut options: Options) -> Result<Tape> {
    let ticket = options.take("ticket", Given::amount)?.unwrap_or_default();
    let subject = subject.text("the subject")?;
    Ok(matchers::with(ticket, |compiled| match (name, compiled) {
        ("which", Compiled::Set(set)) => Tape::of(&set.matches(&subject)),
        ("decidingRule", Compiled::Ignore(rules)) => {
            binding::deciding_rule(rules, &Field::new(&subject).to_path_buf(), false)
        }
        _ => Tape::of(&compiled.is_match(&subject)),
    }))
}

fn warned<T>((result, warnings): Warned<T>) -> T {
    warn(warnings.into_iter(), b"");
    result
}

fn warn(warnings: impl Iterator<Item = Problem>, text: &[u8]) {
    for warning in warnings {
        ask_about("warn", &Details::new(&warning, warning.span(text, Unit::Utf16), ""));
    }
}

/// An error or a warning, as `Problem` in `ts/error.ts`.
#[derive(Serialize)]
pub(crate) struct Details<'a> {
    kind: &'a str,
    message: &'a str,
    help: Option<&'a str>,
    span: Option<[usize; 2]>,
    filename: Option<Text<'a>>,
    line: Option<u64>,
    column: Option<u64>,
    excerpt: Option<Text<'a>>,
}

impl<'a> Details<'a> {
    /// `problem`, which ended a call of `function`. For a warning that is empty.
    fn new(problem: &'a Problem, span: Option<[usize; 2]>, function: &str) -> Self {
        let Problem { cause, summary, file, place } = problem;
        // The library's advice names flags of the command.
        let help = match (cause.kind(), function) {
            (ErrorKind::Limit(_), _) => Some("if the text is right, raise the limit with `limits`"),
            (ErrorKind::Denied, "readRecipe") => Some("pass `partial: true` to read the rest"),
            (ErrorKind::Denied, "args" | "explain") => {
                Some("this package runs no command; `output` can say what one would print")
            }
            (ErrorKind::Denied, _) => Some("this package runs no command"),
            _ => cause.help(),
        };
        Self {
            kind: cause.kind().name(),
            message: summary,
            help,
            span,
            filename: file.as_deref().map(text_of),
            line: place.as_ref().map(|place| place.line),
            column: place.as_ref().map(|place| place.column),
            excerpt: place.as_ref().map(|place| Text(&place.excerpt)),
        }
    }
}
