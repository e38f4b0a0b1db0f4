//! The tags of OBO 1.0 to 1.4. The format allows others, but a misspelt tag looks just like them.

use itertools::Itertools;

use super::clause::Stanza;
use crate::read::document::Input;
use owlingo_base::diagnostic::Diagnostic;

/// How many unknown tags get a warning.
const LISTED: usize = 5;

const MACRO: &str = "treat-xrefs-as-";

const HEADER: &str = "format-version data-version version ontology date saved-by auto-generated-by import typeref \
    subsetdef synonymtypedef idspace id-mapping default-namespace namespace-id-rule default-relationship-id-prefix \
    remark owl-axioms property_value";
const ANY_STANZA: &str = "id name namespace def comment synonym xref relationship property_value subset alt_id \
    created_by creation_date is_obsolete replaced_by consider use_term is_anonymous builtin exact_synonym \
    narrow_synonym broad_synonym related_synonym xref_analog xref_unk xref_unknown";
const TERM: &str = "is_a intersection_of union_of equivalent_to disjoint_from";
const TYPEDEF: &str = "domain range inverse_of transitive_over holds_over_chain equivalent_to_chain disjoint_over \
    is_reflexive is_irreflexive is_symmetric is_asymmetric is_anti_symmetric is_transitive is_functional \
    is_inverse_functional is_cyclic is_metadata_tag is_class_level expand_assertion_to expand_expression_to";

/// Whether a text that starts with `tag: ` is OBO, as YAML and mail start like that too.
pub fn is_obo(tag: &str, text: &str) -> bool {
    is_known("", tag) || ["\n[Term]", "\n[Typedef]", "\n[Instance]"].iter().any(|stanza| text.contains(stanza))
}

fn is_known(stanza: &str, tag: &str) -> bool {
    let lists: &[&str] = match stanza {
        "" if tag.starts_with(MACRO) => return true,
        "" => &[HEADER],
        "Term" => &[ANY_STANZA, TERM],
        "Typedef" => &[ANY_STANZA, TERM, TYPEDEF],
        _ => &[ANY_STANZA, "instance_of"],
    };
    lists.iter().flat_map(|list| list.split(' ')).contains(&tag)
}

/// A warning for the first header macro that would give `xref` a logical meaning, but for the two that are implicit.
pub(super) fn unexpanded_macro(header: &Stanza<'_>, input: &Input) -> Option<Diagnostic> {
    let mut macros = header.clauses.iter().filter(|clause| clause.tag.starts_with(MACRO));
    let clause = macros
        .find(|clause| clause.tag != "treat-xrefs-as-equivalent" || !["RO", "BFO"].contains(&clause.text().as_str()))?;
    let message = format!("`{}` is not expanded, so those xrefs stay annotations", clause.tag.escape_debug());
    Some(input.fault_on_line(message, clause.line))
}

/// A warning for the first use of each unknown tag.
pub(super) fn unknown(stanzas: &[Stanza<'_>], input: &Input) -> Vec<Diagnostic> {
    let clauses = stanzas.iter().flat_map(|stanza| stanza.clauses.iter().map(|clause| (stanza.kind, clause)));
    let firsts = clauses.unique_by(|(kind, clause)| (*kind, clause.tag));
    let warnings = firsts.filter(|(kind, clause)| !is_known(kind, clause.tag)).map(|(kind, clause)| {
        let part = if kind.is_empty() { "the header".to_owned() } else { format!("[{kind}]") };
        let tag = clause.tag.escape_debug();
        input.fault_on_line(format!("OBO has no tag `{tag}` in {part}, so it is ignored"), clause.line)
    });
    warnings.take(LISTED).collect()
}
