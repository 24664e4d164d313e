"""The licence and credit of each public source, by the start of its name."""

TERMS = {
    "circor": (
        "ODC-By 1.0",
        "CirCor DigiScope: Oliveira et al., 2022, through PhysioNet",
    ),
    "physionet": (
        "Open access, with citation",
        "PhysioNet/CinC Challenge 2016: Liu et al., 2016; Goldberger et al., 2000",
    ),
    "pascal": (
        "No licence published; citation requested",
        "PASCAL Classifying Heart Sounds Challenge 2011: Bentley, Nordehn, Coimbra and Mannor",
    ),
    "yaseen": (
        "No licence published; citation requested",
        "Yaseen, Son and Kwon, 2018",
    ),
    "bmd-hs": (
        "No licence published; citation requested",
        "BMD-HS: Ali et al., 2024, arXiv:2409.00724",
    ),
    "nonheart": (
        "Moodist: Pixabay licence or CC0. VoxCeleb: its own terms",
        "The Moodist sound library and VoxCeleb",
    ),
}


def terms_of(source: str) -> tuple[str, str]:
    """Licence and credit, empty for a source that is not a public one."""
    return TERMS.get(source) or TERMS.get(source.partition("-")[0], ("", ""))
