"""What the usual headers mean, in English, French and Spanish."""

import re
import unicodedata
from itertools import pairwise


def _set(text: str) -> frozenset[str]:
    return frozenset(text.split())


_FILLERS = _set("de du des d la le l les del el of the en in par por")
_CLASS_WORDS = _set(
    "class classes classe clase clases code codes codigo label labels etiquette etiqueta value "
    "valeur valor category categorie categoria name nom nombre edited data donnees datos dn "
    "gridcode"
)
# These stand alone or with a word for "class": `ref`, `ref_code`, `Classe de référence`.
_AXES = {
    "map": _set(
        "map mapped carte carto cartographie cartographiee cartographique mapa mapeada mapeado "
        "cartografiada pred predicted prediction predictions predit predite predicho predicha "
        "prediccion classified classification clasificacion clasificado clasificada ypred"
    ),
    "reference": _set(
        "ref reference references referencia observed obs observe observee observation observado "
        "observada observacion truth groundtruth true actual verite veriteterrain terrain verdad "
        "verdadterreno reel reelle real ytrue"
    ),
    "stratum": _set("stratum strata strat strate strates estrato estratos stratumid strataid"),
}
_DESIGN_WORDS = _set("id sampling echantillonnage muestreo")
_PLOT_WORDS = _set(
    "plot plots point points placette placettes parcelle parcela parcelas punto puntos"
)
_NUMBER_WORDS = _set("id n no num numero number code codigo")
_COUNT_WORDS = _set("n nb nombre number numero count cantidad")
_ROW_NUMBERS = _set("fid oid objectid ogcfid n no num numero x index unnamed0")
_OTHERS = {
    "id": _set(
        "id plotid plot pointid idplot idpoint unitid identifiant identificador placette "
        "idplacette parcelle idparcelle parcela idparcela idpunto idmuestra point punto"
    ),
    "subsample": _set("sampleid"),
    "cluster": _set(
        "psu psuid primaryunit cluster clusterid grappe uniteprimaire conglomerado upm "
        "unidadprimaria"
    ),
    "weight": _set("weight weights samplingweight poids peso ponderation ponderacion"),
    "probability": _set(
        "inclusionprobability inclusionprob probabiliteinclusion probabilidadinclusion"
    ),
    "flagged": _set("flagged isflagged flag signale signalee marcado marcada"),
    "lon": _set("lon long longitude longitud lng centerlon"),
    "lat": _set("lat latitude latitud centerlat"),
    "x": _set("x xcoord coordx locationx xcoordinate pointx mapx easting"),
    "y": _set("y ycoord coordy locationy ycoordinate pointy mapy northing"),
    "count": _set(
        "freq frequency frequence frecuencia count counts n effectif nombre nb conteo recuento "
        "cantidad"
    ),
}
_AREA_WORDS = _set(
    "area areas aire superficie superficies surface surfaces size taille tamano sum maparea"
)
_UNIT_WORDS = {
    "pixels": _set("pixels pixel pixeles px npixels npix pixelcount cells cellules celdas"),
    "ha": _set("ha has hectare hectares hectarea hectareas"),
    "kha": _set("kha"),
    "Mha": _set("mha"),
    "km2": _set("km2 sqkm"),
    "m2": _set("m2 sqm"),
    "acres": _set("acre acres"),
    "share": _set(
        "wh wi weight weights poids peso share proportion proporcion percent pct pourcentage "
        "porcentaje"
    ),
}
_MULTIPLES = {
    "kha": _set("1000 000 x1000 thousand thousands mille milliers mil miles"),
    "Mha": _set("million millions millones mio mill mln"),
}
_OTHER_MULTIPLES = re.compile(r"x10+|10e[0-9]+|hundreds?|centaines?|cientos|billions?|milliards?")
_SPREAD_WORDS = _set(
    "ci ic se sd error erreur margin marge margen interval intervalle intervalo uncertainty "
    "incertitude incertidumbre"
)
_TOTALS = _set("total totals totaux totales sum somme suma all")
_TOTAL_KINDS = _set("grand general row rows column columns ligne colonne fila columna n")
_ACCURACY_WORDS = _set(
    "ua pa accuracy precision exactitude exactitud commission omission comision omision kappa"
)


_AREA_QUALIFIERS = _set("total totale number numero nb n count class classe clase")


# Spellings of units and multiples, each reduced to one word before a header is split.
_RESPELLINGS = [
    (re.compile(pattern), word)
    for pattern, word in (
        (r"10\^3", "1000"),
        (r"10\^6", "million"),
        (r"10\^(?=\d)", "10e"),
        (r"(?:\^|(?<=km)[. ])2(?!\d)", "2"),
        (r"du mil(?![a-z])", "millet"),
        (r"kilomet(?:er|re|ro)s?", "km"),
        (r"(?<![a-z])met(?:er|re|ro)s?", "m"),
        (r"(?<![a-z])(?:sq|square)[ _.]*(k?m)(?![a-z])", r"\g<1>2"),
        (r"(?<![a-z])(k?m) (?:carres?|cuadrados?)", r"\g<1>2"),
        (r"(?<![a-z])(area|sup|surf|superficie|surface)(has?|km2|m2)(?![a-z])", r"area \2"),
        (r"(area|superficie|surface)[ _(]+km(?![a-z0-9])", r"\1 km2"),
        (r"(?<![a-z0-9])(?<!\d )([km]) ha(?![a-z])", r"\1ha"),
    )
]


def words(header: str) -> list[str]:
    """A header's words, without accents, case or Collect Earth Online's `pl_`."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", header[:200].replace("%", " percent "))
    spaced = re.sub(r"(?<=10)(?=[²³⁴-⁹])", "^", spaced)
    plain = unicodedata.normalize("NFKD", spaced).encode("ascii", "ignore").decode().lower()
    plain = plain.removeprefix("pl_")
    for pattern, word in _RESPELLINGS:
        plain = pattern.sub(word, plain)
    return [word for word in re.findall(r"[a-z0-9]+", plain) if word not in _FILLERS]


def key(header: str) -> str:
    """A header reduced to its letters and digits."""
    return "".join(words(header))


def role(header: str) -> str | None:
    """The part that a column of this name usually plays in a sample."""
    parts = words(header)
    whole, core = "".join(parts), "".join(w for w in parts if w not in _CLASS_WORDS)
    for name, known in _AXES.items():
        if core in known or any(whole.removeprefix(k) in _CLASS_WORDS for k in known):
            return name
    rest = set(parts) - _PLOT_WORDS
    if rest - _DESIGN_WORDS and rest - _DESIGN_WORDS <= _AXES["stratum"]:
        return "stratum"
    if rest and rest != set(parts):  # `N° placette` is an id, and `Nombre de points` a count
        plural = any(word.endswith("s") for word in set(parts) - rest)
        if rest <= (_COUNT_WORDS if plural else _NUMBER_WORDS):
            return "count" if plural else "id"
    return next((name for name, known in _OTHERS.items() if whole in known), None)


def mentions_strata(header: str) -> bool:
    """Whether a column that has no usual name may still hold strata, as `stratum_2020` does."""
    return bool(_AXES["stratum"].intersection(words(header))) and not names_areas(header)


def numbers_rows(header: str) -> bool:
    """Whether a column of this name would only number the rows."""
    return not header or key(header) in _ROW_NUMBERS or role(header) == "id"


def axes_named(text: str) -> list[str]:
    """The axes of an error matrix that a cell names, in order: `Map \\ Reference` names both."""
    found = [axis for w in words(text) for axis in ("map", "reference") if w in _AXES[axis]]
    return list(dict.fromkeys(found))


def names_classes(header: str) -> bool:
    """Whether a column of this name would hold class or stratum labels."""
    parts = words(header)
    plain = bool(parts) and all(word in _CLASS_WORDS for word in parts)
    return (plain and role(header) != "count") or role(header) in ("map", "stratum")


def is_year(word: str) -> bool:
    """Whether a word is a year, or two years run together as `key` leaves a period."""
    return bool(re.fullmatch(r"((19|20)\d\d){1,2}", word))


def _is_amount(word: str) -> bool:
    return word.isdigit() and not is_year(word)


def area_unit(header: str) -> str | None:
    """The unit that a header names."""
    parts = words(header)
    named = [unit for unit, known in _UNIT_WORDS.items() if known.intersection(parts)]
    if "pixels" in named:
        # "Pixels (0.09 ha)" gives the size of a pixel; "pixel area (ha)" is in hectares.
        bare = {w for before, w in pairwise(["", *parts]) if not _is_amount(before)}
        return next((unit for unit in named[1:] if _UNIT_WORDS[unit] & bare), "pixels")
    if "share" in named and len(named) > 1:
        return "share"
    if named == ["ha"]:
        return next((unit for unit, known in _MULTIPLES.items() if known & set(parts)), "ha")
    if not named and key(header) in ("count", "counts", "freq"):
        return "pixels"
    return named[0] if len(named) == 1 else None


def is_scaled(header: str, title: str = "") -> bool:
    """Whether a header, or the title above it, gives a multiple that its unit does not hold."""
    parts = words(header) + [word for word in words(title) if word.isalpha()]
    multiple = any(known.intersection(parts) for known in _MULTIPLES.values())
    other = any(map(_OTHER_MULTIPLES.fullmatch, parts))
    return other or (multiple and area_unit(header) not in _MULTIPLES)


def names_areas(header: str) -> bool:
    """Whether a column of this name would hold areas."""
    parts = set(words(header))
    if parts & {"sample", "echantillon", "muestra"} or key(header) == "pixelvalue":
        return False
    return area_unit(header) is not None or bool(parts & _AREA_WORDS)


def names_spread(header: str) -> bool:
    """Whether a column of this name would hold the uncertainty of areas."""
    return "±" in header or bool(_SPREAD_WORDS.intersection(words(header)))


def names_pixel_size(header: str) -> bool:
    """Whether a column of this name may hold the area of one pixel."""
    return area_unit(header) != "pixels" and bool(_UNIT_WORDS["pixels"] & set(words(header)))


def names_only_areas(header: str) -> bool:
    """Whether a name can mean nothing else: "Mapped area (ha)", but not "Urban area"."""
    known = _AREA_WORDS.union(
        _AREA_QUALIFIERS,
        _AXES["map"],
        _AXES["stratum"],
        _CLASS_WORDS,
        *_UNIT_WORDS.values(),
        *_MULTIPLES.values(),
    )
    # A year may follow, but "< 5 ha" is a class of sizes.
    other = [w for w in words(header) if w not in known and (_is_amount(w) or not w.isdigit())]
    return names_areas(header) and not other


def is_total(text: str) -> bool:
    """Whether a label is one of the usual ones for a total."""
    parts = set(words(text))
    others = parts - _TOTALS - _TOTAL_KINDS - _AXES["map"] - _AXES["reference"]
    return bool(parts & _TOTALS) and not others


def mentions_total(text: str) -> bool:
    """Whether a label may be that of a total, as `Superficie totale` is, or of a class."""
    return bool({*_TOTALS, "totale", "ensemble"}.intersection(words(text)))


def names_accuracy(text: str) -> bool:
    """Whether a label heads accuracies that someone worked out beside the matrix."""
    return bool(_ACCURACY_WORDS.intersection(words(text)))


def names_buffer(text: str) -> bool:
    """Whether a label is that of a buffer stratum, such as "Omission buffer, 2 pixels"."""
    return bool({"buffer", "tampon", "amortiguamiento"}.intersection(words(text)))


def is_usual(header: str) -> bool:
    """Whether this is a header that any reader knows."""
    return role(header) is not None or names_classes(header) or names_areas(header)
