"""What the usual headers mean, in English, French and Spanish, and some in other languages."""

from accuracy_estimate.readers.words import key, word_set, words

CLASS_WORDS = word_set(
    "class classes classe clase clases code codes codigo label labels etiquette etiqueta value "
    "valeur valor category categorie categoria name nom nombre edited data donnees datos dn "
    "gridcode kelas"
)
# These stand alone or with a word for "class": `ref`, `ref_code`, `Classe de référence`.
AXES = {
    "map": word_set(
        "map mapped carte carto cartographie cartographiee cartographique mapa mapeada mapeado "
        "cartografiada pred predicted prediction predictions predit predite predicho predicha "
        "prediccion classified classification clasificacion clasificado clasificada ypred "
        "peta"
    ),
    "reference": word_set(
        "ref reference references referencia observed obs observe observee observation observado "
        "observada observacion truth groundtruth true actual verite veriteterrain terrain verdad "
        "verdadterreno reel reelle real ytrue verdade verdadecampo verdadeterrestre referensi"
    ),
    "stratum": word_set("stratum strata strat strate strates estrato estratos stratumid strataid"),
}
# Portuguese and Indonesian words that name an axis of a matrix, but not always a column of plots.
MATRIX_AXES = {
    "map": AXES["map"]
    | word_set(
        "mapeamento classificacao classificado classificada predito predita predicao previsto "
        "prevista klasifikasi terklasifikasi prediksi"
    ),
    "reference": AXES["reference"] | word_set("verdadeiro verdadeira rujukan acuan aktual"),
}
_DESIGN_WORDS = word_set("id sampling echantillonnage muestreo")
_PLOT_WORDS = word_set(
    "plot plots point points placette placettes parcelle parcela parcelas punto puntos"
)
_NUMBER_WORDS = word_set("id n no num numero number code codigo")
_COUNT_WORDS = word_set("n nb nombre number numero count cantidad")
_ROW_NUMBERS = word_set("fid oid objectid ogcfid n no num numero x index unnamed0")
_OTHER_ROLES = {
    "id": word_set(
        "id plotid plot pointid idplot idpoint unitid identifiant identificador placette "
        "idplacette parcelle idparcelle parcela idparcela idpunto idmuestra point punto"
    ),
    "subsample": word_set("sampleid"),
    "cluster": word_set(
        "psu psuid primaryunit cluster clusterid grappe uniteprimaire conglomerado upm "
        "unidadprimaria"
    ),
    "weight": word_set("weight weights samplingweight poids peso ponderation ponderacion"),
    "probability": word_set(
        "inclusionprobability inclusionprob probabiliteinclusion probabilidadinclusion"
    ),
    "flagged": word_set("flagged isflagged flag signale signalee marcado marcada"),
    "lon": word_set("lon long longitude longitud lng centerlon"),
    "lat": word_set("lat latitude latitud centerlat"),
    "x": word_set("x xcoord coordx locationx xcoordinate pointx mapx easting"),
    "y": word_set("y ycoord coordy locationy ycoordinate pointy mapy northing"),
    "count": word_set(
        "freq frequency frequence frecuencia count counts n effectif nombre nb conteo recuento "
        "cantidad"
    ),
}


def is_generic(header: str) -> bool:
    """Whether a header says only "class", "label" or "value", without "map" or "reference"."""
    header_words = words(header)
    return bool(header_words) and (key(header) in CLASS_WORDS or set(header_words) <= CLASS_WORDS)


def role(header: str) -> str | None:
    """Return the usual role of a column with this header. "class" alone means the map class."""
    return "map" if key(header) in CLASS_WORDS else named_role(header)


def named_role(header: str) -> str | None:
    """Return the role that a header states explicitly, or None."""
    header_words = words(header)
    whole, without_class_words = (
        "".join(header_words),
        "".join(w for w in header_words if w not in CLASS_WORDS),
    )
    for name, known in AXES.items():
        endings = {whole.removeprefix(word) for word in known if whole.startswith(word)}
        if without_class_words in known or endings & CLASS_WORDS:
            return name
    other_words = set(header_words) - _PLOT_WORDS
    if other_words - _DESIGN_WORDS and other_words - _DESIGN_WORDS <= AXES["stratum"]:
        return "stratum"
    if other_words and other_words != set(
        header_words
    ):  # `N° placette` is an id, and `Nombre de points` a count
        plural = any(word.endswith("s") for word in set(header_words) - other_words)
        if other_words <= (_COUNT_WORDS if plural else _NUMBER_WORDS):
            return "count" if plural else "id"
    return next((name for name, known in _OTHER_ROLES.items() if whole in known), None)


def roles_starting_with(start: str) -> set[str]:
    """Return the possible roles of a header that was truncated, and whose key is now `start`."""
    roles = {
        name for name, known in _OTHER_ROLES.items() if any(k.startswith(start) for k in known)
    }
    for name, known in AXES.items():
        for word in known:
            headers = (word + other for other in CLASS_WORDS)
            reversed_headers = (other + word for other in CLASS_WORDS)
            if any(header.startswith(start) for header in (*headers, *reversed_headers)):
                roles.add(name)
    return roles


def mentions_strata(header: str) -> bool:
    """Whether a column that has no usual name may still hold strata, as `stratum_2020` does."""
    return bool(AXES["stratum"].intersection(words(header)))


def numbers_rows(header: str) -> bool:
    """Whether a column of this name would only number the rows."""
    return not header or key(header) in _ROW_NUMBERS or role(header) == "id"


def axes_named(text: str) -> list[str]:
    """The axes of an error matrix that a cell names, in order: `Map \\ Reference` names both."""
    axes = [axis for w in words(text) for axis, known in MATRIX_AXES.items() if w in known]
    return list(dict.fromkeys(axes))


def names_classes(header: str) -> bool:
    """Whether a column of this name would hold class or stratum labels."""
    header_words = words(header)
    only_class_words = bool(header_words) and all(word in CLASS_WORDS for word in header_words)
    return (only_class_words and role(header) != "count") or role(header) in ("map", "stratum")
