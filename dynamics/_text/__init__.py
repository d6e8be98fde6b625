"""Model text: reading it, printing it and typesetting it."""

from dynamics._text.building import slider_range
from dynamics._text.cures import undefined_name, unknown_function
from dynamics._text.derived import typeset_jacobian
from dynamics._text.editing import with_missing_values, with_values
from dynamics._text.functions import ALIASES
from dynamics._text.grammar import read_number
from dynamics._text.limits import MAX_ARGUMENTS, MAX_CHARACTERS, MAX_NAME_LENGTH, MAX_STATEMENTS
from dynamics._text.mistakes import LINE_BREAK, Mistake, located_in
from dynamics._text.names import canonical_name, name_label, name_tex, spelling_of
from dynamics._text.parser import parse_expression, parse_model, parse_number, typeset_expression
from dynamics._text.polar import in_the_plane
from dynamics._text.precedence import Level, level
from dynamics._text.printer import literal, print_number, print_statement
from dynamics._text.statements import read_text
from dynamics._text.tokens import KEYWORDS
from dynamics._text.tree import Call, Chain, Conditional, Expression, Kind, Name, Number, Prefix, Statement
from dynamics._text.walking import limit_depth, map_children, uses, walk
