"""What a declared function is called inside Excel, where Python's names do not all fit."""

from xl_nonlife.functions.declaring.declaration import Declaration

LONGEST_CATEGORY = 32
# The words that VBA reserves.
_RESERVED = frozenset(
    """
    abs addressof and any array as attribute boolean byref byte byval call case cbool cbyte ccur cdate cdbl cdec cdecl
    cint circle clng clnglng clngptr close const csng cstr currency cvar cverr date debug decimal declare defbool
    defbyte defcur defdate defdbl defdec defint deflng deflnglng deflngptr defobj defsng defstr defvar dim do doevents
    double each else elseif empty end endif enum eqv erase event exit false fix for friend function get global gosub
    goto if imp implements in input inputb int integer is lbound len lenb let like lineinput local lock long longlong
    longptr loop lset me mod new next not nothing null on open option optional or paramarray preserve print private
    pset public put raiseevent redim rem resume return rset scale seek select set sgn shared single spc static stop
    string sub tab then to true type typeof ubound unlock until variant wend while with withevents write xor
    """.split()  # noqa: SIM905
)


def argument_names(declaration: Declaration) -> list[str]:
    """VBA takes neither its own words nor the function's name for an argument, so those get an underscore."""
    taken = _RESERVED | {declaration.name.lower()}
    return [f"{each.name}_" if each.name.lower() in taken else each.name for each in declaration.arguments]


def category_name(declaration: Declaration) -> str:
    """A name that is too long for Excel loses its second half: "Fitting and diagnostics" becomes "Fitting"."""
    name = f"Non-life: {declaration.category}"
    return name if len(name) <= LONGEST_CATEGORY else name.partition(" and ")[0][:LONGEST_CATEGORY]
