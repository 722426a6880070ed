"""The bar stress and the width of each open crack by SNiP 2.03.01-84."""

import numpy as np

from rcpost.checks.context import Block, Context
from rcpost.checks.service import weighted
from rcpost.checks.sp.cracks import OpenCracks, cracked_states
from rcpost.checks.sp.faces import Faces, face_topic, russian
from rcpost.checks.sp.formation import crack_formation
from rcpost.checks.sp.sp_widths import Widths
from rcpost.codes.sp import cracking, snip
from rcpost.model.arrays import Bools, Floats, Ints
from rcpost.model.mesh import Kind
from rcpost.model.notes import Topic


class SnipSections:
    """Arrays indexed as `Faces` is. Get it by `context.shared`.

    Attributes:
        covered: The formulas of the bar stress suit this shape: all but a circle, a polygon and the sides of flanges.
    """

    def __init__(self, context: Context) -> None:
        faces, shell = context.shared(Faces), context.kind == Kind.SHELL
        sections, bars, entry = faces.sections, faces.bars, np.arange(len(faces.steel))
        opposite, own = entry ^ (2 if shell else 1), context.layouts.sections.rows.total.ravel() > 0
        h0, steel = sections.depth - bars.mean_depth, np.maximum(faces.steel, 1e-9)
        web, flange, free = bars.width, np.zeros(len(entry)), np.zeros(len(entry), bool)
        if not shell:
            outlines = context.layouts.frames.outlines
            web, free = np.repeat(outlines.web, 2), np.repeat(outlines.free, 4)
            flange = (outlines.bands[:, :, 0, 1] * (outlines.outstands > 0)).ravel()
        bf, other = np.where(flange > 0, bars.width, web)[opposite], bars.area[opposite] * own * own[opposite]
        self.section = snip.Section(
            web, h0, bf, flange[opposite], steel, other, bars.mean_depth[opposite], faces.es / faces.eb, faces.rb
        )
        self.covered = ~(sections.circle | free | (faces.flanged & sections.sideways))
        concrete = bars.zone_area(entry, sections.depth) - bars.zone_area(entry, bars.mean_depth)
        if not shell:
            whole = np.repeat(outlines.area, 4)
            concrete = np.where(self.covered, concrete, whole)
        self.mu, self.eta = np.minimum(steel / concrete, snip.LARGEST_RATIO), snip.bar_factor(faces.ribbed)
        moist = np.repeat(context.layouts.stated(lambda spec: snip.MOIST_FACTORS.get(spec.moisture, 0)), 4)
        self.phi_l = np.where(moist > 0, moist, snip.long_action_factor(self.mu))
        self.deep_cover = snip.deep_cover_factor(bars.outer_depth, sections.depth)


def snip_stresses(block: Block) -> Floats:
    """The bar stress at each open crack, MPa. Get it by `block.shared`."""
    faces, cracks = block.context.shared(Faces), block.shared(cracked_states).cracks
    note, entry, sections = cracks.topic(block, "Bar stress at the crack"), cracks.entry, faces.sections
    stress, covered = _formula_stress(note, block, entry, cracks.loads[0], sections.own_moment(entry, cracks.loads))
    if block.context.kind == Kind.FRAME:
        upright = sections.cracked(entry, sections.without_skew(entry, cracks.loads)).bar_stress
        skew = np.maximum(cracks.bar_stress - np.nan_to_num(upright), 0)
        stress = stress + skew
        note("Δσ_s", skew, "MPa", "", "what the other moment adds at the corner bar, by SP 63, 8.2.16")
    meaning = "δ_n (M_s/z + N)/A_s, plus any Δσ_s; where z has no formula, the linear stress of SP 63, 8.2.16"
    return note("σ_s", np.where(covered, stress, cracks.bar_stress), "MPa", "(146) to (148)", meaning)


def _formula_stress(note: Topic, block: Block, entry: Ints, n: Floats, m: Floats) -> tuple[Floats, Bools]:
    """The stress under bending about one axis, and where its formulas hold."""
    faces, table = block.context.shared(Faces), block.context.shared(SnipSections)
    section, a = snip.Section._make(values[entry] for values in table.section), faces.bars.mean_depth[entry]
    m_s, h0 = m - n * (faces.sections.to_axis[entry] - a), section.h0
    pulled = snip.is_mainly_tension(m_s + n * (h0 - a) / 2, n, h0)
    zone = snip.compression_zone(section, m_s, n)
    z = np.where(pulled, h0 - section.ac, snip.lever_arm(zone, h0, m_s, n))
    rows = snip.row_factor(h0, zone.xi * ~pulled, a - faces.bars.outer_depth[entry])
    covered = table.covered[entry] & ~(pulled & (section.other_steel == 0))
    if note.recording:
        per, bent = "/m" * (block.context.kind == Kind.SHELL), covered & ~pulled
        for symbol, values, shown, unit, clause, meaning in (
            ("h_0", h0, covered, "mm", "", "effective depth"),
            ("A_s", section.steel, True, f"mm²{per}", "", "these bars; half of a circle's"),
            ("A'_s", section.other_steel, covered, f"mm²{per}", "", "the bars at the opposite face"),
            ("a'", section.ac, covered & (section.other_steel > 0), "mm", "", "from that face to them"),
            ("M_s", m_s / 1e6, covered, f"kNm{per}", "", "moment about these bars"),
            ("e_s", snip.eccentricity(m_s, n), bent & (n != 0), "mm", "", "|M_s/N|"),
            ("b", zone.b, bent, "mm", "", "the web; the flange if it holds the whole compression zone"),
            ("h'_f", zone.hf, bent, "mm", "", "compression flange; 2 a' in a rectangle with bars there"),
            ("φ_f", zone.phi_f, bent, "", "(164)", "((b'_f − b) h'_f + α A'_s/0.9)/(b h_0)"),
            ("λ", zone.lam, bent, "", "(163)", "φ_f (1 − h'_f/(2 h_0))"),
            ("δ_m", zone.delta_m, bent, "", "(162)", "M_s/(b h_0² R_b,ser)"),
            ("ξ", zone.xi, bent, "", "(161)", _XI),
            ("x", zone.xi * h0, bent, "mm", "", "ξ h_0"),
            ("z", z, covered, "mm", "(166)", _LEVER_ARM),
            ("δ_n", rows, covered, "", "4.15", "(h − x − a_2)/(h − x − a), with a_2 to the outer row"),
        ):
            note(symbol, np.where(shown, values, np.nan), unit, clause, meaning)
    return rows * snip.bar_stress(m_s, n, z, section.steel), covered


_XI = (
    "1/(1.8 + (1 + 5 (δ_m + λ)) b h_0/(10 α A_s)) ± (1.5 + φ_f)/(11.5 e_s/h_0 ∓ 5), from 0 to 1; "
    "upper signs, and e_s/h_0 ≥ 0.5, in compression"
)
_LEVER_ARM = (
    "h_0 (1 − (φ_f h'_f/h_0 + ξ²)/(2 (φ_f + ξ))), at most 0.97 e_s in compression; "
    "h_0 − a' in tension with M/N < 0.8 h_0"
)


def snip_widths(block: Block) -> Widths:
    """Get it by `block.shared`."""
    faces, table = block.context.shared(Faces), block.context.shared(SnipSections)
    cracks, sigma_s = block.shared(cracked_states).cracks, block.shared(snip_stresses)
    note, entry = face_topic(block, "Crack opening", cracks.state, cracks.entry), cracks.entry
    note("σ_s", sigma_s, "MPa", "", "bar stress at the crack")
    delta = note("δ", cracking.axial_factor(cracks.loads[0], faces.n_crc[entry]), "", "(144)", "1.2 if N is tension")
    eta = note("η", table.eta[entry], "", "(144)", "1 for ribbed bars, 1.3 for plain")
    mu = note("μ", table.mu[entry], "", "(144)", "A_s/(b h_0), with any flange in tension; at most 0.02")
    d = note("d", faces.bars.diameter[entry], "mm", "", "bar diameter; Σ n d²/Σ n d for mixed bars")
    es = note("E_s", faces.es[entry], "MPa", "", "modulus of the bars")
    note("a_2", faces.bars.outer_depth[entry], "mm", "", "from the face to the centre of the outer row")
    deep = note("δ_a", table.deep_cover[entry], "", "4.14", "(20 a_2/h − 1)/3, from 1 to 3")
    briefly = deep * snip.crack_width(delta, eta, sigma_s, es, mu, d)
    note("a_brief", briefly, "mm", "(144)", "δ_a δ η (σ_s/E_s) 20 (3.5 − 100 μ) ∛d, if this load acts briefly")
    briefly = weighted(briefly, cracks.weight, "a_brief", "mm", note)
    phi_l = note(
        "φ_l", table.phi_l[entry], "", "(144)", "for a load that stays: 1.6 − 15 μ; 1.2 saturated; 1.75 wet-dry"
    )
    lasting = relieved = phi_l * briefly
    if russian(block.context).parameters.light_reinforcement:
        relieved = np.fmin(lasting, _relieved(note, block, cracks))
    return Widths(briefly, lasting, relieved, {"σ_s": (sigma_s, "MPa"), "δ": (delta, "")})


def _relieved(note: Topic, block: Block, cracks: OpenCracks) -> Floats:
    """The long-term width of a lightly reinforced rectangle that no combination does more than bend; else NaN."""
    faces, table, entry = block.context.shared(Faces), block.context.shared(SnipSections), cracks.entry
    formation, sections = block.shared(crack_formation), faces.sections
    width = formation.ratio.shape[2]
    every = (cracks.flat // width * width)[:, None] + np.arange(width)
    loads, entries = formation.loads_at(every.ravel()), np.repeat(entry, width)
    total = sections.own_moment(entries, loads).reshape(-1, width).max(axis=1)
    skew = np.abs(loads - sections.without_skew(entries, loads)).sum(axis=0) / sections.depth[entries]
    bent = (
        (np.maximum(np.abs(loads[0]), skew) < cracking.NIL_AXIAL * faces.n_crc[entries]).reshape(-1, width).all(axis=1)
    )
    mu, eta, b, h = table.mu[entry], table.eta[entry], table.section.b[entry], sections.depth[entry]
    m_crc, m0 = snip.relief_moments(b, h, faces.rbt[entry], mu, table.section.alpha[entry], eta)
    applies = (
        bent & (mu <= snip.LIGHT_RATIO) & (m_crc < total) & (total < m0) & ~(faces.flanged | sections.circle)[entry]
    )
    blank, unit = np.where(applies, 1.0, np.nan), "kNm" + "/m" * (block.context.kind == Kind.SHELL)
    total, m_crc, m0 = total * blank, m_crc * blank, m0 * blank
    note("M_tot", total / 1e6, unit, "", "the largest moment of any service combination")
    note("M_crc,0", m_crc / 1e6, unit, "4.14", "1.75 R_bt,ser b h²/6")
    note("M_0", m0 / 1e6, unit, "4.14", "M_crc,0 + min(15 μ α/η, 0.6) b h² R_bt,ser")
    stress = note("σ_s,0", _formula_stress(Topic(), block, entry, 0 * mu, m0)[0], "MPa", "", "σ_s under M_0")
    at_m0 = table.deep_cover[entry] * snip.crack_width(1, eta, stress, faces.es[entry], mu, faces.bars.diameter[entry])
    note("a_0", at_m0, "mm", "(144)", "a_brief under M_0")
    own = sections.own_moment(entry, cracks.loads)
    meaning = "a_0 (M_tot − M_crc,0)/(M_0 − M_crc,0) φ_l max(1, 1.8 M_crc,0/M_tot) M/M_tot"
    return note("a_light", snip.relieved_width(at_m0, table.phi_l[entry], own, total, m_crc, m0), "mm", "4.14", meaning)
