"""The search of small A-Boxes for evidence that a rule is not valid. It can refute validity, and never prove it.

linting, request                  a verdict on each rule of a job, and what was asked for
searching                         the paper's two conditions, put to one rule
ontology_search, system_search    what the variants of each kind of input are
scope, system_scope, samples      the predicates, individuals, rows and values that they are made of
candidates, worlds                which variants are worth a trial
trials, variants                  one variant, judged by the reasoner
advice, asking, assertable        warnings; rules that ask for a value; the caller's names of predicates
"""
