"""One function for each algorithm, written by `make reference`."""

# fmt: off
from __future__ import annotations

from collections.abc import Sequence
from typing import Literal

import pandas as pd

from .calling import Data, File, Result, call


def stands(
    input: Data,
    output: File | None = None,
    *,
    cohorts: Data | None = None,
    reading: File | None = None,
    volume_basis: Literal["over_bark", "under_bark"] = "over_bark",
    equation_set: Literal["national", "european", "ipcc"] = "national",
    years: float | None = None,
    plan_area: float | None = None,
    plan_volume: float | None = None,
    species: str | None = None,
    dbh: str | None = None,
    height: str | None = None,
    age: str | None = None,
    volume: str | None = None,
    basal_area: str | None = None,
    stems: str | None = None,
    stocking: str | None = None,
    share: str | None = None,
    site_index: str | None = None,
    stem_volume: str | None = None,
    storey: str | None = None,
    increment: str | None = None,
    harvest: str | None = None,
    rotation: str | None = None,
    area: str | None = None,
    stand_id: str | None = None,
    plan_year: float | None = None,
    growth_model: Literal["auto", "polish", "nwfva"] = "auto",
    mortality: float = 0.5,
    method: Literal[
        "auto", "volume", "stems", "basal_area", "stocking", "bcef"
    ] = "auto",
    species_codes: Literal["auto", "cz", "pl", "sk", "de"] = "auto",
    roots: Literal["auto", "ipcc2006", "ipcc2019"] = "auto",
    amounts_of: Literal["cohort", "stand"] = "cohort",
    share_scale: Literal["auto", "fraction", "tenths", "percent"] = "auto",
    stocking_scale: Literal["auto", "fraction", "tenths", "percent"] = "auto",
    compare_sets: Literal["yes", "no"] = "yes",
    dbh_unit: Literal["auto", "cm", "mm", "m"] = "auto",
    height_unit: Literal["auto", "m", "dm", "cm"] = "auto",
    area_unit: Literal["auto", "ha", "m2", "ar"] = "auto",
    volume_unit: Literal["auto", "m3_ha", "m3_stand"] = "auto",
    stem_mass: Literal["auto", "wood_density", "equation"] = "auto",
    components: Literal["main", "all"] = "main",
    fill_down: Literal["no", "yes"] = "no",
    encoding: Literal[
        "auto", "utf-8", "windows-1250", "iso-8859-2", "cp852", "windows-1252", "utf-16"
    ] = "auto",
    missing: str | None = None,
    species_table: Data | None = None,
    equations_file: File | None = None,
    carbon_fraction: float | None = None,
    plan_error: float = 10.0,
    cohort_filter: str | None = None,
    cohort_stand_id: str | None = None,
    cohort_species: str | None = None,
    cohort_dbh: str | None = None,
    cohort_height: str | None = None,
    cohort_age: str | None = None,
    cohort_volume: str | None = None,
    cohort_basal_area: str | None = None,
    cohort_stems: str | None = None,
    cohort_stocking: str | None = None,
    cohort_share: str | None = None,
    cohort_site_index: str | None = None,
    cohort_stem_volume: str | None = None,
    cohort_storey: str | None = None,
    cohort_increment: str | None = None,
    cohort_harvest: str | None = None,
    output_summary: File | None = None,
    output_cohorts: File | None = None,
    language: Literal["auto", "en", "cs", "pl"] = "auto",
) -> Result[pd.DataFrame]:
    """Adds the biomass and carbon of living trees to stand polygons, plot points or table rows.

    A stand needs a species, a diameter or height, and one of volume, stems, basal area or
    stocking. Fields with usual English, Czech or Polish names are found by themselves.

    To see and change what each column is taken for, open Plugins ▸ Stand Carbon ▸ Read a plan…
    in QGIS.

    Mixed stands can come as a cohort table, or as numbered fields (sp1, d1, h1, sp2, …).

    Czech and Slovak plans give volume under bark.

    Set years for the yearly uptake, and the stock at the end of that period. Stands need an age
    for that.

    Read the log before you use the numbers: it says which fields were taken, and what the flags
    in sc_flags mean. NULL is no result; 0 is no trees.

    Args:
        input: Stands. Stand polygons, plot points or a plain table, with one feature for each
            stand.
        output: A file for: Stand carbon. The input's features, with biomass and carbon in t/ha
            and t, the method and the flags.
        cohorts: Cohort table. A table with one row for each species, age and storey of a stand,
            if the plan has one.
        reading: Saved reading. A file from the window 'Read a plan…'. It sets each parameter
            that you leave as it is.
        volume_basis: Volume is. Polish plans give m³ over bark; Czech and Slovak plans under
            bark. A wrong choice moves most results by 10 to 25 %.
        equation_set: Equation set. national: Czech and Polish equations first. european:
            Vonderach, with Forrester's roots. ipcc: Tier 1 factors on volume.
        years: Grow for (years). The period, up to 50 years: a plan's is 10. Empty gives the
            stock alone.
        plan_area: The plan's own total area (ha). As the plan states it. A difference of over 2
            % from what is read gets a warning.
        plan_volume: The plan's own total volume (m³). As the plan states it. A difference of
            over 2 % from what is read gets a warning.
        species: Species. A Latin, Czech, Polish, Slovak, German or English name, or a national
            code.
        dbh: Diameter (cm). Diameter at 1.3 m, in cm. For a stand, the quadratic mean.
        height: Height (m). Height in m. For a stand, the mean (Lorey's) height, not the top
            height.
        age: Age (years). Age in years. It sets the age class and the growth, and with a site
            index a missing size.
        volume: Volume (m³/ha). Wood of 7 cm and over, in m³ per hectare unless you state
            otherwise. Check the bark basis.
        basal_area: Basal area (m²/ha). Basal area in m² per hectare.
        stems: Stems (per ha). The number of trees per hectare.
        stocking: Stocking (fraction, tenths or %). Density relative to a fully stocked stand, as
            a fraction, in tenths or in percent.
        share: Species share (fraction, tenths or %). The cohort's share of its storey, as a
            fraction, in tenths or in percent.
        site_index: Site index (m). Mean height at 100 years, in m, or a Polish site class (IA to
            V). Other classes are not used.
        stem_volume: Mean stem volume (m³). The volume of the mean tree in m³, on the same bark
            basis as the stand's volume.
        storey: Storey. Any text or number that tells a stand's storeys apart. Shares add up
            within each.
        increment: Increment (m³/ha a year). With YEARS: the plan's own current gross increment,
            on its volume's bark basis. It goes before the model.
        harvest: Harvest (m³/ha). With YEARS: the standing volume to be cut in the whole period,
            on its volume's bark basis.
        rotation: Rotation age (years). The age at which the stand is to be felled. The result
            keeps it for later tools.
        area: Area (ha). The stand's area in hectares. Without it, polygons are measured on the
            ellipsoid, and points and table rows get per-hectare values only.
        stand_id: Stand id. The field that identifies a stand. It joins the cohort table. In a
            script or a reading it can be several, with commas between.
        plan_year: Year of the plan. The year that the plan describes. The result keeps it, and
            the report gives it.
        growth_model: Growth model. polish: the Kraków model. nwfva: the north-west German yield
            tables of 2021. auto is polish for a Polish plan, and the mean of both elsewhere.
        mortality: Natural mortality (% a year). An assumption: the part of the stock that dies
            each year, besides what is cut.
        method: Method. Which amount the result rests on. auto takes the first that a row allows:
            volume, stems, basal_area, stocking. bcef is the IPCC's factors on volume alone,
            which go by classes.
        species_codes: Species codes. Whose codes the species field holds. auto settles it from
            the codes and the CRS, and stops to ask if it cannot and it matters. Names are read
            whatever you choose.
        roots: Roots. auto follows the equation set. The others take the IPCC's root-to-shoot
            ratios instead. Those of 2019 are for the temperate continental zone.
        amounts_of: Volume, stems and basal area beside a species are of the. cohort: they count
            that species alone. stand: they are the whole stand's, split by share.
        share_scale: Shares are in. A pure stand is 1 as a fraction, 10 in tenths, 100 in
            percent. auto judges by the column.
        stocking_scale: Stocking is in. Full stocking is 1 as a fraction, 10 in tenths, 100 in
            percent. auto judges by the column.
        compare_sets: Also calculate the other sets. Adds carbon in t/ha under each equation set
            and each STEM_MASS, which the report shows. no is faster.
        dbh_unit: Diameters are in. auto is cm, unless the field's name ends in mm.
        height_unit: Heights are in. auto is m, unless the field's name ends in dm or cm.
        area_unit: The area field is in. auto is ha, unless the field's name ends in m2 or ar.
        volume_unit: Volumes are in. m3_stand is m³ on the whole stand, and needs its area. auto
            is m3_ha, with a warning if the volumes do not look like it.
        stem_mass: Stem mass from. auto weighs a volume that the plan states by the wood's
            density, and takes the equations as published elsewhere. wood_density weighs every
            stem so, through the volume equations. equation never does.
        components: Parts of the tree. all adds stem wood, stem bark, and living and dead
            branches, where the equations part them.
        fill_down: A stand's cells are only on its first row. yes: a row with no id goes on with
            the stand above. Merged cells of an .xlsx need no setting.
        encoding: Text files are in. For CSV files and shapefiles. auto takes what the file
            declares, or else the encoding in which its words look Czech, Slovak, Polish or
            German.
        missing: Codes for not measured. With commas between, such as -9, 99. Empty cells, NA and
            -999 need no setting.
        species_table: Your own species codes and wood densities. A table with the columns code
            and species, and optionally wood_density (kg/m³) and carbon_fraction. It comes before
            our codes and figures.
        equations_file: Your own equations. A file of equations, and a set of them. They come
            before ours.
        carbon_fraction: Carbon fraction (t C per t of dry mass). In t C per t of dry mass. Not
            set: 0.51 for conifers, 0.48 for broadleaves (IPCC 2006).
        plan_error: Error of the input (%). The standard error of one stand's or plot's figures,
            in %. Weaker methods add to it.
        cohort_filter: Filter for the cohort table. True for the rows that count, such as "year"
            = 2025. Empty counts all.
        cohort_stand_id: Stand id in the cohort table. The field of the cohort table that names
            each row's stand.
        cohort_species: Cohort table: species. A Latin, Czech, Polish, Slovak, German or English
            name, or a national code.
        cohort_dbh: Cohort table: diameter (cm). Diameter at 1.3 m, in cm. For a stand, the
            quadratic mean.
        cohort_height: Cohort table: height (m). Height in m. For a stand, the mean (Lorey's)
            height, not the top height.
        cohort_age: Cohort table: age (years). Age in years. It sets the age class and the
            growth, and with a site index a missing size.
        cohort_volume: Cohort table: volume (m³/ha). Wood of 7 cm and over, in m³ per hectare
            unless you state otherwise. Check the bark basis.
        cohort_basal_area: Cohort table: basal area (m²/ha). Basal area in m² per hectare.
        cohort_stems: Cohort table: stems (per ha). The number of trees per hectare.
        cohort_stocking: Cohort table: stocking (fraction, tenths or %). Density relative to a
            fully stocked stand, as a fraction, in tenths or in percent.
        cohort_share: Cohort table: species share (fraction, tenths or %). The cohort's share of
            its storey, as a fraction, in tenths or in percent.
        cohort_site_index: Cohort table: site index (m). Mean height at 100 years, in m, or a
            Polish site class (IA to V). Other classes are not used.
        cohort_stem_volume: Cohort table: mean stem volume (m³). The volume of the mean tree in
            m³, on the same bark basis as the stand's volume.
        cohort_storey: Cohort table: storey. Any text or number that tells a stand's storeys
            apart. Shares add up within each.
        cohort_increment: Cohort table: increment (m³/ha a year). With YEARS: the plan's own
            current gross increment, on its volume's bark basis. It goes before the model.
        cohort_harvest: Cohort table: harvest (m³/ha). With YEARS: the standing volume to be cut
            in the whole period, on its volume's bark basis.
        output_summary: A file for: Carbon summary. Hectares, m³ and tonnes: in all, and by
            species, age class, method and flag.
        output_cohorts: A file for: Cohort carbon. One row for each species, age and storey of a
            stand, in t/ha and t, with its equations.
        language: Language. auto is the language of QGIS, and English outside QGIS.
    """
    return call("stands", locals())


def bdl(
    input: File,
    output: File | None = None,
    *,
    equation_set: Literal["national", "european", "ipcc"] = "national",
    years: float | None = None,
    thinning_volume: float | None = None,
    plan_area: float | None = None,
    plan_volume: float | None = None,
    growth_model: Literal["auto", "polish", "nwfva"] = "auto",
    mortality: float = 0.5,
    thinning: float = 20.0,
    increment: str | None = None,
    harvest: str | None = None,
    method: Literal[
        "auto", "volume", "stems", "basal_area", "stocking", "bcef"
    ] = "auto",
    stem_mass: Literal["auto", "wood_density", "equation"] = "auto",
    components: Literal["main", "all"] = "main",
    roots: Literal["auto", "ipcc2006", "ipcc2019"] = "auto",
    compare_sets: Literal["yes", "no"] = "yes",
    species_table: Data | None = None,
    equations_file: File | None = None,
    carbon_fraction: float | None = None,
    plan_error: float = 10.0,
    output_summary: File | None = None,
    output_cohorts: File | None = None,
    author: str | None = None,
    dead_wood: float | None = None,
    output_units: File | None = None,
    output_report: File | None = None,
    output_workbook: File | None = None,
    language: Literal["auto", "en", "cs", "pl"] = "auto",
) -> Result[pd.DataFrame]:
    """Maps the biomass and carbon of a forest district downloaded from Bank Danych o Lasach.

    Pick the zip as you downloaded it. If you have unpacked it, pick G_SUBAREA.shp.

    The main storeys, residual trees, undergrowth and trees on other land count. Shrubs, dead
    wood and species under 5 % (MJS, PJD) do not. Totals use the register's area.

    Set years for the yearly uptake, and the stock at the end of that period. Stands need an age
    for that.

    Read the log before you use the numbers: it says what the flags in sc_flags mean. NULL is no
    result; 0 is no trees.

    Args:
        input: District download (zip, or G_SUBAREA.shp). The zip, the unpacked folder, or any
            file in that folder.
        output: A file for: Stand carbon. The input's features, with biomass and carbon in t/ha
            and t, the method and the flags.
        equation_set: Equation set. national: Czech and Polish equations first. european:
            Vonderach, with Forrester's roots. ipcc: Tier 1 factors on volume.
        years: Grow for (years). The period, up to 50 years: a plan's is 10. Empty gives the
            stock alone.
        thinning_volume: The plan's total of thinnings (standing m³). For all ten years of the
            plan, over bark. Timber after felling (netto) is about 0.8 of it. It goes before the
            percentage that a thinning takes.
        plan_area: The plan's own total area (ha). As the plan states it. A difference of over 2
            % from what is read gets a warning.
        plan_volume: The plan's own total volume (m³). As the plan states it. A difference of
            over 2 % from what is read gets a warning.
        growth_model: Growth model. polish: the Kraków model. nwfva: the north-west German yield
            tables of 2021. auto is polish for a Polish plan, and the mean of both elsewhere.
        mortality: Natural mortality (% a year). An assumption: the part of the stock that dies
            each year, besides what is cut.
        thinning: A thinning takes (%). An assumption: the part of a stand's volume, for the
            thinnings that the plan gives none for.
        increment: Increment (m³/ha a year). With YEARS: the plan's own current gross increment,
            on its volume's bark basis. It goes before the model. The name of a field that you
            have added to G_SUBAREA.shp.
        harvest: Harvest (m³/ha). With YEARS: the standing volume to be cut in the whole period,
            on its volume's bark basis. The name of a field that you have added to G_SUBAREA.shp.
        method: Method. Which amount the result rests on. auto takes the first that a row allows:
            volume, stems, basal_area, stocking. bcef is the IPCC's factors on volume alone,
            which go by classes.
        stem_mass: Stem mass from. auto weighs a volume that the plan states by the wood's
            density, and takes the equations as published elsewhere. wood_density weighs every
            stem so, through the volume equations. equation never does.
        components: Parts of the tree. all adds stem wood, stem bark, and living and dead
            branches, where the equations part them.
        roots: Roots. auto follows the equation set. The others take the IPCC's root-to-shoot
            ratios instead. Those of 2019 are for the temperate continental zone.
        compare_sets: Also calculate the other sets. Adds carbon in t/ha under each equation set
            and each STEM_MASS, which the report shows. no is faster.
        species_table: Your own species codes and wood densities. A table with the columns code
            and species, and optionally wood_density (kg/m³) and carbon_fraction. It comes before
            our codes and figures.
        equations_file: Your own equations. A file of equations, and a set of them. They come
            before ours.
        carbon_fraction: Carbon fraction (t C per t of dry mass). In t C per t of dry mass. Not
            set: 0.51 for conifers, 0.48 for broadleaves (IPCC 2006).
        plan_error: Error of the input (%). The standard error of one stand's or plot's figures,
            in %. Weaker methods add to it.
        output_summary: A file for: Carbon summary. Hectares, m³ and tonnes: in all, and by
            species, age class, method and flag.
        output_cohorts: A file for: Cohort carbon. One row for each species, age and storey of a
            stand, in t/ha and t, with its equations.
        author: Author. Your name, for the place to sign.
        dead_wood: Dead wood (m³/ha). The forest's own, standing and lying, for the IPCC's pools.
            Empty takes the national mean.
        output_units: A file for: Carbon by unit. Totals for each forest range or division of the
            plan.
        output_report: A file for: Report. One file with its pictures inside. It needs no
            connection.
        output_workbook: A file for: Workbook. An Excel file to hand in, with the totals, the
            IPCC's pools and the stands to check.
        language: Language. auto is the language of QGIS, and English outside QGIS.
    """
    return call("bdl", locals())


def islh(
    input: File,
    output: File | None = None,
    *,
    equation_set: Literal["national", "european", "ipcc"] = "national",
    years: float | None = None,
    plan_area: float | None = None,
    plan_volume: float | None = None,
    growth_model: Literal["auto", "polish", "nwfva"] = "auto",
    mortality: float = 0.5,
    increment: str | None = None,
    harvest: str | None = None,
    method: Literal[
        "auto", "volume", "stems", "basal_area", "stocking", "bcef"
    ] = "auto",
    stem_mass: Literal["auto", "wood_density", "equation"] = "auto",
    components: Literal["main", "all"] = "main",
    roots: Literal["auto", "ipcc2006", "ipcc2019"] = "auto",
    stocking_scale: Literal["auto", "fraction", "tenths", "percent"] = "auto",
    compare_sets: Literal["yes", "no"] = "yes",
    species_table: Data | None = None,
    equations_file: File | None = None,
    carbon_fraction: float | None = None,
    plan_error: float = 10.0,
    output_summary: File | None = None,
    output_cohorts: File | None = None,
    author: str | None = None,
    dead_wood: float | None = None,
    output_units: File | None = None,
    output_report: File | None = None,
    output_workbook: File | None = None,
    language: Literal["auto", "en", "cs", "pl"] = "auto",
) -> Result[pd.DataFrame]:
    """Maps the biomass and carbon of a Czech forest management plan from its ISLH XML file.

    Each stand (porostní skupina) becomes a feature. All storeys count; volume is under bark, and
    totals use the plan's area. Land that is not a stand is left out.

    Set years for the yearly uptake, and the stock at the end of that period. Stands need an age
    for that.

    This reader has not met a real export. Compare the hectares and m³ in the log with the plan's
    own totals.

    Read the log before you use the numbers: it says what the flags in sc_flags mean. NULL is no
    result; 0 is no trees.

    Args:
        input: Plan (XML, or a zip of it). The plan's XML file in the ISLH standard, or a zip
            that holds it.
        output: A file for: Stand carbon. The input's features, with biomass and carbon in t/ha
            and t, the method and the flags.
        equation_set: Equation set. national: Czech and Polish equations first. european:
            Vonderach, with Forrester's roots. ipcc: Tier 1 factors on volume.
        years: Grow for (years). The period, up to 50 years: a plan's is 10. Empty gives the
            stock alone.
        plan_area: The plan's own total area (ha). As the plan states it. A difference of over 2
            % from what is read gets a warning.
        plan_volume: The plan's own total volume (m³). As the plan states it. A difference of
            over 2 % from what is read gets a warning.
        growth_model: Growth model. polish: the Kraków model. nwfva: the north-west German yield
            tables of 2021. auto is polish for a Polish plan, and the mean of both elsewhere.
        mortality: Natural mortality (% a year). An assumption: the part of the stock that dies
            each year, besides what is cut.
        increment: Increment (m³/ha a year). With YEARS: the plan's own current gross increment,
            on its volume's bark basis. It goes before the model. The name of an attribute of
            PSK.
        harvest: Harvest (m³/ha). With YEARS: the standing volume to be cut in the whole period,
            on its volume's bark basis. The name of an attribute of PSK.
        method: Method. Which amount the result rests on. auto takes the first that a row allows:
            volume, stems, basal_area, stocking. bcef is the IPCC's factors on volume alone,
            which go by classes.
        stem_mass: Stem mass from. auto weighs a volume that the plan states by the wood's
            density, and takes the equations as published elsewhere. wood_density weighs every
            stem so, through the volume equations. equation never does.
        components: Parts of the tree. all adds stem wood, stem bark, and living and dead
            branches, where the equations part them.
        roots: Roots. auto follows the equation set. The others take the IPCC's root-to-shoot
            ratios instead. Those of 2019 are for the temperate continental zone.
        stocking_scale: Stocking is in. Full stocking is 1 as a fraction, 10 in tenths, 100 in
            percent. auto judges by the column.
        compare_sets: Also calculate the other sets. Adds carbon in t/ha under each equation set
            and each STEM_MASS, which the report shows. no is faster.
        species_table: Your own species codes and wood densities. A table with the columns code
            and species, and optionally wood_density (kg/m³) and carbon_fraction. It comes before
            our codes and figures.
        equations_file: Your own equations. A file of equations, and a set of them. They come
            before ours.
        carbon_fraction: Carbon fraction (t C per t of dry mass). In t C per t of dry mass. Not
            set: 0.51 for conifers, 0.48 for broadleaves (IPCC 2006).
        plan_error: Error of the input (%). The standard error of one stand's or plot's figures,
            in %. Weaker methods add to it.
        output_summary: A file for: Carbon summary. Hectares, m³ and tonnes: in all, and by
            species, age class, method and flag.
        output_cohorts: A file for: Cohort carbon. One row for each species, age and storey of a
            stand, in t/ha and t, with its equations.
        author: Author. Your name, for the place to sign.
        dead_wood: Dead wood (m³/ha). The forest's own, standing and lying, for the IPCC's pools.
            Empty takes the national mean.
        output_units: A file for: Carbon by unit. Totals for each forest range or division of the
            plan.
        output_report: A file for: Report. One file with its pictures inside. It needs no
            connection.
        output_workbook: A file for: Workbook. An Excel file to hand in, with the totals, the
            IPCC's pools and the stands to check.
        language: Language. auto is the language of QGIS, and English outside QGIS.
    """
    return call("islh", locals())


def plots(
    input: Data,
    output: File | None = None,
    *,
    trees: Data,
    reading: File | None = None,
    tree_filter: str | None = None,
    circles: str | None = None,
    plot_radius: float | None = None,
    basal_area_factor: float | None = None,
    plot_area: float | None = None,
    plot_id: str | None = None,
    plot_area_field: str | None = None,
    tree_plot_id: str | None = None,
    tree_area: str | None = None,
    trees_per_ha: str | None = None,
    count: str | None = None,
    species: str | None = None,
    dbh: str | None = None,
    height: str | None = None,
    age: str | None = None,
    site_index: str | None = None,
    max_distance: float = 50,
    join: Literal["auto", "id", "position"] = "auto",
    heights: Literal["fitted", "published"] = "fitted",
    volume_basis: Literal["over_bark", "under_bark"] = "over_bark",
    equation_set: Literal["national", "european", "ipcc"] = "national",
    species_codes: Literal["auto", "cz", "pl", "sk", "de"] = "auto",
    stem_mass: Literal["auto", "wood_density", "equation"] = "auto",
    components: Literal["main", "all"] = "main",
    roots: Literal["auto", "ipcc2006", "ipcc2019"] = "auto",
    compare_sets: Literal["yes", "no"] = "yes",
    dbh_unit: Literal["auto", "cm", "mm", "m"] = "auto",
    height_unit: Literal["auto", "m", "dm", "cm"] = "auto",
    encoding: Literal[
        "auto", "utf-8", "windows-1250", "iso-8859-2", "cp852", "windows-1252", "utf-16"
    ] = "auto",
    missing: str | None = None,
    species_table: Data | None = None,
    equations_file: File | None = None,
    carbon_fraction: float | None = None,
    plan_error: float = 3.0,
    output_cohorts: File | None = None,
    language: Literal["auto", "en", "cs", "pl"] = "auto",
) -> Result[pd.DataFrame]:
    """Works out biomass, carbon, stems, basal area and volume of plots from their tree list.

    Say how the trees were sampled, in one way: a radius, nested circles, a basal area factor, or
    a field with each plot's or each tree's area. Trees join their plots by id or by position. A
    tally needs a field with the number of trees.

    If the list holds stumps or dead trees, give a filter such as "alive" = 1.

    A plot with no trees is 0. Missing heights come from curves fitted to the measured ones.

    To see and change what each column is taken for, open Plugins ▸ Stand Carbon ▸ Read a plan…
    in QGIS.

    For the estimate with its sampling error, pass the result to 'Totals by unit'.

    Args:
        input: Plots. One point or row for each plot.
        output: A file for: Plot carbon. The plots, with biomass and carbon in t/ha, their trees'
            means, and the flags.
        trees: Trees. One point or row for each measured tree.
        reading: Saved reading. A file from the window 'Read a plan…'. It sets each parameter
            that you leave as it is.
        tree_filter: Filter for living trees. True for the trees to count, such as "alive" = 1.
            Empty counts all.
        circles: Nested circles (cm:m, cm:m, …). Each circle's smallest diameter in cm, and its
            radius in m: 7:3, 12:7, 30:12.62
        plot_radius: Plot radius (m). For plots of one circle, in m.
        basal_area_factor: Basal area factor (m²/ha). For angle counts: m²/ha for each tree.
        plot_area: Plot area (ha). For plots of one size and any shape, in hectares.
        plot_id: Plot id. The field that identifies a plot. In a script or a reading it can be
            several, with commas between.
        plot_area_field: Area of each plot (ha). A field of the plots, in hectares, or in m² or
            ar if its name ends so. It serves instead of a plot design.
        tree_plot_id: Plot id in the tree list. The field of the tree list that names each tree's
            plot.
        tree_area: Area on which each tree was sampled (ha). A field of the tree list, in
            hectares. It serves instead of a plot design.
        trees_per_ha: Trees that each row stands for (per ha). A field of the tree list, in trees
            per hectare. It serves instead of a plot design.
        count: Number of trees. For a tally: how many trees each row stands for. An empty cell is
            one tree.
        species: Species. A Latin, Czech, Polish, Slovak, German or English name, or a national
            code.
        dbh: Diameter (cm). Diameter at 1.3 m, in cm. For a stand, the quadratic mean.
        height: Height (m). Height in m. For a stand, the mean (Lorey's) height, not the top
            height.
        age: Age (years). Age in years. It sets the age class and the growth, and with a site
            index a missing size.
        site_index: Site index (m). Mean height at 100 years, in m, or a Polish site class (IA to
            V). Other classes are not used.
        max_distance: Farthest tree (m). A tree that is joined by position must be this near its
            plot, in m.
        join: Join trees to plots by. auto joins by id if both have one, and else each tree to
            the nearest plot.
        heights: Missing heights from curves that are. fitted: to the measured trees, by species,
            and adjusted for each plot. published: Riedel & Kändler's, which also serve for a
            species with too few measured trees.
        volume_basis: Volume is. Whether sc_v_ha is in m³ over or under bark.
        equation_set: Equation set. national: Czech and Polish equations first. european:
            Vonderach, with Forrester's roots. ipcc: Tier 1 factors on volume.
        species_codes: Species codes. Whose codes the species field holds. auto settles it from
            the codes and the CRS, and stops to ask if it cannot and it matters. Names are read
            whatever you choose.
        stem_mass: Stem mass from. auto weighs a volume that the plan states by the wood's
            density, and takes the equations as published elsewhere. wood_density weighs every
            stem so, through the volume equations. equation never does.
        components: Parts of the tree. all adds stem wood, stem bark, and living and dead
            branches, where the equations part them.
        roots: Roots. auto follows the equation set. The others take the IPCC's root-to-shoot
            ratios instead. Those of 2019 are for the temperate continental zone.
        compare_sets: Also calculate the other sets. Adds carbon in t/ha under each equation set
            and each STEM_MASS, which the report shows. no is faster.
        dbh_unit: Diameters are in. auto is cm, unless the field's name ends in mm.
        height_unit: Heights are in. auto is m, unless the field's name ends in dm or cm.
        encoding: Text files are in. For CSV files and shapefiles. auto takes what the file
            declares, or else the encoding in which its words look Czech, Slovak, Polish or
            German.
        missing: Codes for not measured. With commas between, such as -9, 99. Empty cells, NA and
            -999 need no setting.
        species_table: Your own species codes and wood densities. A table with the columns code
            and species, and optionally wood_density (kg/m³) and carbon_fraction. It comes before
            our codes and figures.
        equations_file: Your own equations. A file of equations, and a set of them. They come
            before ours.
        carbon_fraction: Carbon fraction (t C per t of dry mass). In t C per t of dry mass. Not
            set: 0.51 for conifers, 0.48 for broadleaves (IPCC 2006).
        plan_error: Error of the input (%). The standard error of one stand's or plot's figures,
            in %. Weaker methods add to it.
        output_cohorts: A file for: Plot trees. One row for each tree, with its height and what
            it adds to its plot in t/ha.
        language: Language. auto is the language of QGIS, and English outside QGIS.
    """
    return call("plots", locals())


def trees(
    input: Data,
    output: File | None = None,
    *,
    reading: File | None = None,
    tree_filter: str | None = None,
    heights: Literal["published", "fitted"] = "published",
    equation_set: Literal["national", "european", "ipcc"] = "national",
    species: str | None = None,
    dbh: str | None = None,
    height: str | None = None,
    age: str | None = None,
    site_index: str | None = None,
    basal_area: str | None = None,
    stems: str | None = None,
    stem_volume: str | None = None,
    crown_length: str | None = None,
    upper_diameter: str | None = None,
    altitude: str | None = None,
    tree_plot_id: str | None = None,
    count: str | None = None,
    species_codes: Literal["auto", "cz", "pl", "sk", "de"] = "auto",
    roots: Literal["auto", "ipcc2006", "ipcc2019"] = "auto",
    components: Literal["main", "all"] = "main",
    dbh_unit: Literal["auto", "cm", "mm", "m"] = "auto",
    height_unit: Literal["auto", "m", "dm", "cm"] = "auto",
    encoding: Literal[
        "auto", "utf-8", "windows-1250", "iso-8859-2", "cp852", "windows-1252", "utf-16"
    ] = "auto",
    equation: str | None = None,
    missing: str | None = None,
    species_table: Data | None = None,
    equations_file: File | None = None,
    carbon_fraction: float | None = None,
    language: Literal["auto", "en", "cs", "pl"] = "auto",
) -> Result[pd.DataFrame]:
    """Adds dry mass and carbon, in kg, to a list or layer of trees.

    A tree needs a species and a diameter; a height makes it more exact. Fields with usual
    English, Czech or Polish names are found by themselves. Choose others under the options.

    If the list holds stumps or dead trees, give a filter such as "alive" = 1.

    Args:
        input: Trees. A layer or table with one row for each tree.
        output: A file for: Tree carbon. The input's features, with dry mass and carbon in kg,
            the equations and the flags.
        reading: Saved reading. A file from the window 'Read a plan…'. It sets each parameter
            that you leave as it is.
        tree_filter: Filter for living trees. True for the trees to count, such as "alive" = 1.
            Empty counts all.
        heights: Missing heights from curves that are. fitted: to the measured trees, by species,
            and adjusted for each plot. published: Riedel & Kändler's, which also serve for a
            species with too few measured trees.
        equation_set: Equation set. national: Czech and Polish equations first. european:
            Vonderach, with Forrester's roots. ipcc: Tier 1 factors on volume.
        species: Species. A Latin, Czech, Polish, Slovak, German or English name, or a national
            code.
        dbh: Diameter (cm). Diameter at 1.3 m, in cm. For a stand, the quadratic mean.
        height: Height (m). Height in m. For a stand, the mean (Lorey's) height, not the top
            height.
        age: Age (years). Age in years. It sets the age class and the growth, and with a site
            index a missing size.
        site_index: Site index (m). Mean height at 100 years, in m, or a Polish site class (IA to
            V). Other classes are not used.
        basal_area: Basal area (m²/ha). The whole stand's basal area in m²/ha, for equations that
            take it.
        stems: Stems (per ha). The whole stand's trees per hectare, for the equations that take
            it.
        stem_volume: Stem volume (m³). In m³, for the equations that take it.
        crown_length: Crown length (m). The length of the live crown in m, for the equations that
            take it.
        upper_diameter: Upper diameter (cm). The diameter at 30 % of the height in cm, for the
            equations that take it.
        altitude: Altitude (m). Metres above sea level, for the equations that take it.
        tree_plot_id: Plot id in the tree list. The field of the tree list that names each tree's
            plot.
        count: Number of trees. For a tally: how many trees each row stands for. The masses are
            then those of all of them. It is taken only if you choose it.
        species_codes: Species codes. Whose codes the species field holds. auto settles it from
            the codes and the CRS, and stops to ask if it cannot and it matters. Names are read
            whatever you choose.
        roots: Roots. auto follows the equation set. The others take the IPCC's root-to-shoot
            ratios instead. Those of 2019 are for the temperate continental zone.
        components: Parts of the tree. all adds stem wood, stem bark, and living and dead
            branches, where the equations part them.
        dbh_unit: Diameters are in. auto is cm, unless the field's name ends in mm.
        height_unit: Heights are in. auto is m, unless the field's name ends in dm or cm.
        encoding: Text files are in. For CSV files and shapefiles. auto takes what the file
            declares, or else the encoding in which its words look Czech, Slovak, Polish or
            German.
        equation: One equation only (its id). An id from 'List equations'. It is applied to every
            tree exactly as published, and the result is the field mass_kg, in kg.
        missing: Codes for not measured. With commas between, such as -9, 99. Empty cells, NA and
            -999 need no setting.
        species_table: Your own species codes and wood densities. A table with the columns code
            and species, and optionally wood_density (kg/m³) and carbon_fraction. It comes before
            our codes and figures.
        equations_file: Your own equations. A file of equations, and a set of them. They come
            before ours.
        carbon_fraction: Carbon fraction (t C per t of dry mass). In t C per t of dry mass. Not
            set: 0.51 for conifers, 0.48 for broadleaves (IPCC 2006).
        language: Language. auto is the language of QGIS, and English outside QGIS.
    """
    return call("trees", locals())


def summarize(
    input: Data,
    output: File | None = None,
    *,
    group_by: str | Sequence[str] | None = None,
    zones: Data | None = None,
    total_area: float | None = None,
    stratum: str | None = None,
    stratum_area: str | None = None,
    cluster: str | None = None,
    estimator: Literal["auto", "sum", "sample"] = "auto",
    language: Literal["auto", "en", "cs", "pl"] = "auto",
) -> Result[pd.DataFrame]:
    """Adds up a result by management unit, with 95 % intervals, or estimates it from plots.

    Group by fields, or give zones: polygons in any CRS, between which stands are split by area.
    With neither, you get one row for everything.

    The rows add up to the whole: what lies outside every zone gets its own row.

    For totals by species or age class in mixed stands, give the cohort table as the input.

    Plots give a mean with its sampling error. Strata and the area sampled are under the options.

    Args:
        input: Result. A result for stands, plots or cohorts, in t/ha.
        output: A file for: Carbon by unit. Hectares, tonnes and t/ha with their intervals: a
            table, or the zones.
        group_by: Group by. One row for each combination of these fields' values.
        zones: Zones. Polygons to put the totals on, instead of grouping by fields.
        total_area: Plots: area sampled (ha). For plots: the hectares that the sample covers.
            Without it, the results are per hectare.
        stratum: Plots: stratum. For a stratified sample: the field with each plot's stratum.
        stratum_area: Plots: stratum's area (ha). The field of the plots that holds their
            stratum's area, in hectares.
        cluster: Plots: cluster. The field that names the plots that were sampled together, such
            as a tract's corners.
        estimator: Estimator. sum: stands, to add up. sample: plots, to estimate from. auto:
            sample if there are no areas.
        language: Language. auto is the language of QGIS, and English outside QGIS.
    """
    return call("summarize", locals())


def change(
    input: Data,
    output: File | None = None,
    *,
    later: Data,
    years: float | None = None,
    match: Literal["auto", "id", "overlay"] = "auto",
    stand_id: str | None = None,
    later_stand_id: str | None = None,
    total_area: float | None = None,
    stratum: str | None = None,
    stratum_area: str | None = None,
    cluster: str | None = None,
    estimator: Literal["auto", "sum", "sample"] = "auto",
    output_summary: File | None = None,
    language: Literal["auto", "en", "cs", "pl"] = "auto",
) -> Result[pd.DataFrame]:
    """Works out how much carbon a forest gained or lost between two results.

    The gain is later minus earlier: positive means that the trees took up carbon. Greenhouse gas
    inventories report the same with the opposite sign.

    Polygons are laid over each other, so boundaries may have moved. Choose an id field under the
    options to match by that instead. Land in only one result is reported apart.

    Plots give a mean gain with its sampling error. Strata and the area sampled are under the
    options, and are those of the earlier result.

    Calculate both results with the same settings.

    Args:
        input: Earlier result. Stands or plots with their carbon in t/ha, at the first date.
        output: A file for: Carbon change. One feature for each piece of land, with its gain in t
            C, t CO₂ and t C/ha.
        later: Later result. Stands or plots with their carbon in t/ha, at the second date.
        years: Years between them. In years. It gives the gain per year.
        match: Match the two by. auto overlays polygons unless you choose an id field, and
            matches points and tables by id.
        stand_id: Stand id. The field that identifies a stand or plot in the earlier result.
        later_stand_id: Stand id in the later result. The same in the later result, if it has
            another name there.
        total_area: Plots: area sampled (ha). For plots: the hectares that the sample covers.
            Without it, the results are per hectare.
        stratum: Plots: stratum. For a stratified sample: the field with each plot's stratum.
        stratum_area: Plots: stratum's area (ha). The field of the plots that holds their
            stratum's area, in hectares.
        cluster: Plots: cluster. The field that names the plots that were sampled together, such
            as a tract's corners.
        estimator: Estimator. sum: stands, to add up. sample: plots, to estimate from. auto:
            sample if there are no areas.
        output_summary: A file for: Change summary. The gain in tonnes on the land in both
            results, and the land in only one.
        language: Language. auto is the language of QGIS, and English outside QGIS.
    """
    return call("change", locals())


def report(
    input: Data,
    output: File | None = None,
    *,
    title: str = "Carbon in living trees",
    author: str | None = None,
    group_by: str | Sequence[str] | None = None,
    totals: Data | None = None,
    unit_name: str | Sequence[str] | None = None,
    language: Literal["auto", "en", "cs", "pl"] = "auto",
    district: str | None = None,
    plan_date: str | None = None,
    dead_wood: float | None = None,
    country: Literal[
        "auto", "poland", "czechia", "slovakia", "germany", "austria"
    ] = "auto",
    total_area: float | None = None,
    stratum: str | None = None,
    stratum_area: str | None = None,
    cluster: str | None = None,
    estimator: Literal["auto", "sum", "sample"] = "auto",
    equations_file: File | None = None,
    output_workbook: File | None = None,
) -> Result[str]:
    """Writes one HTML file to hand in or print, and an Excel workbook if you ask, from a result for
    stands or plots.

    It has the totals with their intervals, a map, charts, data quality, the equations with their
    sources, and how far the total moves under the other equation sets.

    For a table by unit, choose fields, or give the output of 'Totals by unit'.

    Args:
        input: Result. Stands or plots with their carbon in t/ha.
        output: A file for: Report. One file with its pictures inside. It needs no connection.
        title: Title. The heading of the report.
        author: Author. Your name, for the place to sign.
        group_by: Table by. The fields of the result that make the units. A Polish or a Czech
            plan has its own.
        totals: Totals by unit. The output of 'Totals by unit', instead of fields: for zones,
            say.
        unit_name: Name of a unit. The fields of the totals that name a unit. Left empty, its
            first four are shown.
        language: Language. auto is the language of QGIS, and English outside QGIS.
        district: District. Its name, if the plan does not give it.
        plan_date: Date of the plan. As text, if the plan does not give it.
        dead_wood: Dead wood (m³/ha). The forest's own, standing and lying, for the IPCC's pools.
            Empty takes the national mean.
        country: Country. Whose national figures serve. auto goes by the plan's species codes and
            its CRS.
        total_area: Plots: area sampled (ha). For plots: the hectares that the sample covers.
            Without it, the results are per hectare.
        stratum: Plots: stratum. For a stratified sample: the field with each plot's stratum.
        stratum_area: Plots: stratum's area (ha). The field of the plots that holds their
            stratum's area, in hectares.
        cluster: Plots: cluster. The field that names the plots that were sampled together, such
            as a tract's corners.
        estimator: Estimator. sum: stands, to add up. sample: plots, to estimate from. auto:
            sample if there are no areas.
        equations_file: Your own equations. The file that the result was made with, to cite it.
        output_workbook: A file for: Workbook. An Excel file to hand in, with the totals, the
            IPCC's pools and the stands to check.
    """
    return call("report", locals())


def equations(
    output: File | None = None,
    *,
    equations_file: File | None = None,
    language: Literal["auto", "en", "cs", "pl"] = "auto",
) -> Result[pd.DataFrame]:
    """Writes the catalogue as a table: formula, range, source and corrections of each equation.

    Give a file of your own equations to check it, and to see them listed with the others.

    Args:
        output: A file for: Equations. One row for each equation.
        equations_file: Your own equations. A file of equations, and a set of them. They come
            before ours.
        language: Language. auto is the language of QGIS, and English outside QGIS.
    """
    return call("equations", locals())


def compare(
    input: Data,
    output: File | None = None,
    *,
    component: Literal[
        "roots", "agb", "stem", "crown", "branches", "foliage", "stump"
    ] = "roots",
    tree_filter: str | None = None,
    exclude: str | None = None,
    species: str | None = None,
    dbh: str | None = None,
    height: str | None = None,
    age: str | None = None,
    site_index: str | None = None,
    basal_area: str | None = None,
    stems: str | None = None,
    stem_volume: str | None = None,
    crown_length: str | None = None,
    upper_diameter: str | None = None,
    altitude: str | None = None,
    species_codes: Literal["auto", "cz", "pl", "sk", "de"] = "auto",
    dbh_unit: Literal["auto", "cm", "mm", "m"] = "auto",
    height_unit: Literal["auto", "m", "dm", "cm"] = "auto",
    encoding: Literal[
        "auto", "utf-8", "windows-1250", "iso-8859-2", "cp852", "windows-1252", "utf-16"
    ] = "auto",
    equations_file: File | None = None,
    output_summary: File | None = None,
    output_pairs: File | None = None,
    output_report: File | None = None,
    language: Literal["auto", "en", "cs", "pl"] = "auto",
) -> Result[pd.DataFrame]:
    """Runs every equation that applies on your trees, and shows how far they differ.

    It needs no weighed trees. The reference is the mean of the equations of diameter alone,
    without the outliers; being near it does not make an equation right.

    Args:
        input: Trees. One row for each tree, with its species and diameter.
        output: A file for: Comparison. One row for each species and equation, ranked.
        component: Equations for. The part of the tree whose equations are compared. agb is all
            of it above ground.
        tree_filter: Filter for living trees. True for the trees to count, such as "alive" = 1.
            Empty counts all.
        exclude: Leave out of the mean (ids). Ids from 'List equations', with commas, besides the
            outliers.
        species: Species. A Latin, Czech, Polish, Slovak, German or English name, or a national
            code.
        dbh: Diameter (cm). Diameter at 1.3 m, in cm. For a stand, the quadratic mean.
        height: Height (m). Height in m. For a stand, the mean (Lorey's) height, not the top
            height.
        age: Age (years). Age in years. It sets the age class and the growth, and with a site
            index a missing size.
        site_index: Site index (m). Mean height at 100 years, in m, or a Polish site class (IA to
            V). Other classes are not used.
        basal_area: Basal area (m²/ha). The whole stand's basal area in m²/ha, for equations that
            take it.
        stems: Stems (per ha). The whole stand's trees per hectare, for the equations that take
            it.
        stem_volume: Stem volume (m³). In m³, for the equations that take it.
        crown_length: Crown length (m). The length of the live crown in m, for the equations that
            take it.
        upper_diameter: Upper diameter (cm). The diameter at 30 % of the height in cm, for the
            equations that take it.
        altitude: Altitude (m). Metres above sea level, for the equations that take it.
        species_codes: Species codes. Whose codes the species field holds. auto settles it from
            the codes and the CRS, and stops to ask if it cannot and it matters. Names are read
            whatever you choose.
        dbh_unit: Diameters are in. auto is cm, unless the field's name ends in mm.
        height_unit: Heights are in. auto is m, unless the field's name ends in dm or cm.
        encoding: Text files are in. For CSV files and shapefiles. auto takes what the file
            declares, or else the encoding in which its words look Czech, Slovak, Polish or
            German.
        equations_file: Your own equations. Its equations are compared with ours.
        output_summary: A file for: ANOVA. One row for each species.
        output_pairs: A file for: Pairs. Tukey's test for each pair of equations.
        output_report: A file for: Charts. One file with its pictures inside. It needs no
            connection.
        language: Language. auto is the language of QGIS, and English outside QGIS.
    """
    return call("compare", locals())


def validate(
    input: Data,
    output: File | None = None,
    *,
    mass: str | Sequence[str] | None = None,
    component: Literal[
        "auto", "agb", "stem", "crown", "branches", "foliage", "roots", "stump"
    ] = "auto",
    foliage: Literal["yes", "no"] = "yes",
    tree_filter: str | None = None,
    species: str | None = None,
    dbh: str | None = None,
    height: str | None = None,
    age: str | None = None,
    site_index: str | None = None,
    basal_area: str | None = None,
    stems: str | None = None,
    stem_volume: str | None = None,
    crown_length: str | None = None,
    upper_diameter: str | None = None,
    altitude: str | None = None,
    species_codes: Literal["auto", "cz", "pl", "sk", "de"] = "auto",
    dbh_unit: Literal["auto", "cm", "mm", "m"] = "auto",
    height_unit: Literal["auto", "m", "dm", "cm"] = "auto",
    encoding: Literal[
        "auto", "utf-8", "windows-1250", "iso-8859-2", "cp852", "windows-1252", "utf-16"
    ] = "auto",
    equations_file: File | None = None,
    output_set: File | None = None,
    output_report: File | None = None,
    language: Literal["auto", "en", "cs", "pl"] = "auto",
) -> Result[pd.DataFrame]:
    """Tests every equation that applies against weighed trees, and ranks them.

    An equation passes unless Wilcoxon's paired test tells it from the weighed masses at α =
    0.01. Those that pass are ranked by their relative mean error.

    The winners can be saved as a set, to give to any algorithm as 'Your own equations'.

    Args:
        input: Weighed trees. One row for each tree, with its dry mass in kg.
        output: A file for: Validation. One row for each species, part and equation.
        mass: Dry mass (kg). One field or several. Left empty, those with usual names are taken:
            agb_kg, stem_kg, crown_kg, branch_kg, fol_kg, root_kg.
        component: The mass is of. What one MASS field holds. auto goes by its name, and else
            takes aboveground (agb).
        foliage: Aboveground and crown masses include foliage. no for broadleaves that were
            felled in winter, say.
        tree_filter: Filter for the trees. True for the trees to count, such as "alive" = 1.
            Empty counts all.
        species: Species. A Latin, Czech, Polish, Slovak, German or English name, or a national
            code.
        dbh: Diameter (cm). Diameter at 1.3 m, in cm. For a stand, the quadratic mean.
        height: Height (m). Height in m. For a stand, the mean (Lorey's) height, not the top
            height.
        age: Age (years). Age in years. It sets the age class and the growth, and with a site
            index a missing size.
        site_index: Site index (m). Mean height at 100 years, in m, or a Polish site class (IA to
            V). Other classes are not used.
        basal_area: Basal area (m²/ha). The whole stand's basal area in m²/ha, for equations that
            take it.
        stems: Stems (per ha). The whole stand's trees per hectare, for the equations that take
            it.
        stem_volume: Stem volume (m³). In m³, for the equations that take it.
        crown_length: Crown length (m). The length of the live crown in m, for the equations that
            take it.
        upper_diameter: Upper diameter (cm). The diameter at 30 % of the height in cm, for the
            equations that take it.
        altitude: Altitude (m). Metres above sea level, for the equations that take it.
        species_codes: Species codes. Whose codes the species field holds. auto settles it from
            the codes and the CRS, and stops to ask if it cannot and it matters. Names are read
            whatever you choose.
        dbh_unit: Diameters are in. auto is cm, unless the field's name ends in mm.
        height_unit: Heights are in. auto is m, unless the field's name ends in dm or cm.
        encoding: Text files are in. For CSV files and shapefiles. auto takes what the file
            declares, or else the encoding in which its words look Czech, Slovak, Polish or
            German.
        equations_file: Your own equations. Its equations are tested beside ours.
        output_set: A file for: Set of the winners. An equation file that puts them first.
        output_report: A file for: Charts. One file with its pictures inside. It needs no
            connection.
        language: Language. auto is the language of QGIS, and English outside QGIS.
    """
    return call("validate", locals())


def fit(
    input: Data,
    output: File | None = None,
    *,
    mass: str | Sequence[str] | None = None,
    component: Literal[
        "auto", "agb", "stem", "crown", "branches", "foliage", "roots", "stump"
    ] = "auto",
    foliage: Literal["yes", "no"] = "yes",
    tree_filter: str | None = None,
    form: Literal["log_linear", "power", "additive"] = "log_linear",
    selection: Literal["all", "backward"] = "all",
    predictors: str | None = None,
    for_species: str | None = None,
    species: str | None = None,
    dbh: str | None = None,
    height: str | None = None,
    age: str | None = None,
    site_index: str | None = None,
    basal_area: str | None = None,
    stems: str | None = None,
    stem_volume: str | None = None,
    crown_length: str | None = None,
    upper_diameter: str | None = None,
    altitude: str | None = None,
    species_codes: Literal["auto", "cz", "pl", "sk", "de"] = "auto",
    dbh_unit: Literal["auto", "cm", "mm", "m"] = "auto",
    height_unit: Literal["auto", "m", "dm", "cm"] = "auto",
    encoding: Literal[
        "auto", "utf-8", "windows-1250", "iso-8859-2", "cp852", "windows-1252", "utf-16"
    ] = "auto",
    output_summary: File | None = None,
    output_models: File | None = None,
    output_report: File | None = None,
    language: Literal["auto", "en", "cs", "pl"] = "auto",
) -> Result[str]:
    """Fits biomass equations to weighed trees, and writes a file for use on your own plans.

    Each species is fitted by itself. The output of 'Work up felled trees' goes in as it is.

    log_linear tries D with H/D, site index and age. power tries D with height, crown length,
    stem volume, age, stems and basal area. additive needs the parts of the tree, and makes them
    sum to the total.

    Look at the charts before you use the file as 'Your own equations'.

    Args:
        input: Weighed trees. One row for each tree, with its dry mass in kg.
        output: A file for: Equation file. The best models, with range and error.
        mass: Dry mass (kg). One field or several. Left empty, those with usual names are taken:
            agb_kg, stem_kg, crown_kg, branch_kg, fol_kg, root_kg.
        component: The mass is of. What one MASS field holds. auto goes by its name, and else
            takes aboveground (agb).
        foliage: Aboveground and crown masses include foliage. no for broadleaves that were
            felled in winter, say.
        tree_filter: Filter for the trees. True for the trees to count, such as "alive" = 1.
            Empty counts all.
        form: Form. log_linear: on logarithms (Čihák). power: non-linear least squares (Douglas
            fir methodology). additive: parts that sum to the total (Zasada).
        selection: Choose predictors by. all: every combination is tried, and ranked. backward:
            from the model with all predictors, the weakest is dropped until each has p ≤ 0.05
            (2017 methodology).
        predictors: Predictors of one model. Such as: D, H/D, SI, A for log_linear, or D, H, CL,
            V, A, N, BA for power. Left empty, every combination that the trees allow is tried.
        for_species: Pool all trees as. A species, a genus, conifers or broadleaves. It serves
            instead of a species field.
        species: Species. A Latin, Czech, Polish, Slovak, German or English name, or a national
            code.
        dbh: Diameter (cm). Diameter at 1.3 m, in cm. For a stand, the quadratic mean.
        height: Height (m). Height in m. For a stand, the mean (Lorey's) height, not the top
            height.
        age: Age (years). Age in years. It sets the age class and the growth, and with a site
            index a missing size.
        site_index: Site index (m). Mean height at 100 years, in m, or a Polish site class (IA to
            V). Other classes are not used.
        basal_area: Basal area (m²/ha). The whole stand's basal area in m²/ha, for equations that
            take it.
        stems: Stems (per ha). The whole stand's trees per hectare, for the equations that take
            it.
        stem_volume: Stem volume (m³). In m³, for the equations that take it.
        crown_length: Crown length (m). The length of the live crown in m, for the equations that
            take it.
        upper_diameter: Upper diameter (cm). The diameter at 30 % of the height in cm, for the
            equations that take it.
        altitude: Altitude (m). Metres above sea level, for the equations that take it.
        species_codes: Species codes. Whose codes the species field holds. auto settles it from
            the codes and the CRS, and stops to ask if it cannot and it matters. Names are read
            whatever you choose.
        dbh_unit: Diameters are in. auto is cm, unless the field's name ends in mm.
        height_unit: Heights are in. auto is m, unless the field's name ends in dm or cm.
        encoding: Text files are in. For CSV files and shapefiles. auto takes what the file
            declares, or else the encoding in which its words look Czech, Slovak, Polish or
            German.
        output_summary: A file for: Coefficients. The terms of each best model, with t-tests.
        output_models: A file for: Models. Every model that was tried, with its rank.
        output_report: A file for: Charts. One file with its pictures inside. It needs no
            connection.
        language: Language. auto is the language of QGIS, and English outside QGIS.
    """
    return call("fit", locals())


def felled(
    input: Data,
    output: File | None = None,
    *,
    sections: Data | None = None,
    branches: Data | None = None,
    route: Literal["auto", "discs", "sections", "equation"] = "auto",
    wood_density: float | None = None,
    bark_density: float | None = None,
    tree_id: str | None = None,
    species: str | None = None,
    dbh: str | None = None,
    height: str | None = None,
    species_codes: Literal["auto", "cz", "pl", "sk", "de"] = "auto",
    dbh_unit: Literal["auto", "cm", "mm", "m"] = "auto",
    height_unit: Literal["auto", "m", "dm", "cm"] = "auto",
    encoding: Literal[
        "auto", "utf-8", "windows-1250", "iso-8859-2", "cp852", "windows-1252", "utf-16"
    ] = "auto",
    output_report: File | None = None,
    language: Literal["auto", "en", "cs", "pl"] = "auto",
) -> Result[pd.DataFrame]:
    """Works out the dry mass of felled sample trees from their field and laboratory sheets.

    It follows the Czech methodology for spruce (2017): the stem by a volume equation, by
    sections or by discs; the crown from its fresh mass and sample branches; and the stump.

    Blank sheets and a filled example are in the plugin's folder, under examples/felled.

    Pass the result to 'Fit equations' or 'Validate equations'.

    Args:
        input: Trees. One row for each tree, with its branches' fresh mass.
        output: A file for: Felled trees. The trees, with each part's dry mass in kg.
        sections: Stem sections. One row for each section, with its disc.
        branches: Sample branches. One row for each branch that was dried.
        route: Stem by. discs: measured areas, and each section's own density. sections: Newton's
            formula. equation: a volume equation. auto takes the first of these that a tree's
            sheets allow.
        wood_density: Basic density of wood (kg/m³). For trees with no discs. Not set: the
            species' own, such as 385 for spruce.
        bark_density: Basic density of bark (kg/m³). For trees with no discs. Not set: it is
            assumed to be the wood's.
        tree_id: Tree id. The field that identifies a tree. The other sheets need one of the same
            or a usual name.
        species: Species. A Latin, Czech, Polish, Slovak, German or English name, or a national
            code.
        dbh: Diameter (cm). Diameter at 1.3 m, in cm. For a stand, the quadratic mean.
        height: Height (m). Height in m. For a stand, the mean (Lorey's) height, not the top
            height.
        species_codes: Species codes. Whose codes the species field holds. auto settles it from
            the codes and the CRS, and stops to ask if it cannot and it matters. Names are read
            whatever you choose.
        dbh_unit: Diameters are in. auto is cm, unless the field's name ends in mm.
        height_unit: Heights are in. auto is m, unless the field's name ends in dm or cm.
        encoding: Text files are in. For CSV files and shapefiles. auto takes what the file
            declares, or else the encoding in which its words look Czech, Slovak, Polish or
            German.
        output_report: A file for: Charts. One file with its pictures inside. It needs no
            connection.
        language: Language. auto is the language of QGIS, and English outside QGIS.
    """
    return call("felled", locals())


def example(
    output: File | None = None,
    *,
    output_cohorts: File | None = None,
    output_units: File | None = None,
    output_plots: File | None = None,
    output_trees: File | None = None,
    language: Literal["auto", "en", "cs", "pl"] = "auto",
) -> Result[pd.DataFrame]:
    """Makes a small, made-up forest district to try things on. It is not a real forest.

    Then open 'Carbon of stands', choose Made-up stands as the stands and Made-up cohorts as the
    cohort table, and press Run.

    Args:
        output: A file for: Made-up stands. With main species, sizes, m³/ha and harvest.
        output_cohorts: A file for: Made-up cohorts. Each stand's species, by stand_id.
        output_units: A file for: Made-up units. Three management units.
        output_plots: A file for: Made-up plots. Sample plots of 0.05 ha, with their means.
        output_trees: A file for: Made-up trees. The plots' trees of 7 cm and over, by plot_id.
        language: Language. auto is the language of QGIS, and English outside QGIS.
    """
    return call("example", locals())


def update(
    input: Data,
    output: File | None = None,
    *,
    year: float | None = None,
    events: Data | None = None,
    plan_year: float | None = None,
    mortality: float | None = None,
    event_volume: Literal["standing", "timber"] = "standing",
    event_year: str | None = None,
    event_kind: str | None = None,
    event_percent: str | None = None,
    event_m3: str | None = None,
    event_m3_ha: str | None = None,
    event_stand_id: str | None = None,
    event_area: str | None = None,
    event_species: str | None = None,
    stand_id: str | None = None,
    equations_file: File | None = None,
    encoding: Literal[
        "auto", "utf-8", "windows-1250", "iso-8859-2", "cp852", "windows-1252", "utf-16"
    ] = "auto",
    author: str | None = None,
    dead_wood: float | None = None,
    output_units: File | None = None,
    output_report: File | None = None,
    output_workbook: File | None = None,
    language: Literal["auto", "en", "cs", "pl"] = "auto",
) -> Result[pd.DataFrame]:
    """Brings a result to 1 January of a later year, by its growth and what has happened.

    Events are polygons or a table, with the fields year and kind (felling, thinning, salvage or
    dead), and one of percent, m3 and m3_ha. A polygon with no amount is cleared. A table's row
    with a stand_id is for that stand, and one without is for the whole forest.

    Fellings come from your events if those have any, and else from the plan, in proportion to
    the years. So do thinnings. The log and the report say which.

    The output is a result like any other: map it, total it, report it, or update it again.

    Args:
        input: Result. Stands with their carbon, as a plan's tool or an update has written them.
        output: A file for: Updated carbon. The stands as of that year, with what has grown, been
            cut and died since the plan.
        year: As of 1 January of. A year, such as 2026. Empty is this year.
        events: Events since the plan. Polygons of clear-cuts, windthrow and bark beetle in any
            CRS, the felling register by stand, or the district's m³ for each year.
        plan_year: Year of the plan. For a result that has no date: the year that its plan
            describes.
        mortality: Natural mortality (% a year). Empty keeps that of the result, which is 0.5
            unless you have set it. Set 0 if your events hold all dead trees.
        event_volume: The events' m³ are. standing: as the plan measures its stock. timber: under
            bark and after the losses of felling (netto, Efm), which is about a fifth less.
        event_year: Events: year. The year or the date of each event.
        event_kind: Events: kind. felling, thinning, salvage, or dead for trees that died and
            were left in the forest.
        event_percent: Events: part of the trees (%). The percentage of the trees that the event
            took.
        event_m3: Events: volume (m³). The m³ that the event took in all.
        event_m3_ha: Events: volume per hectare (m³/ha). The m³ that the event took per hectare
            of its polygon, its stand or the forest.
        event_stand_id: Events: stand id. For a register: the field that names each event's
            stand.
        event_area: Events: area (ha). For a register: the hectares of its stand that the event
            was on.
        event_species: Events: species. For an event that took one species alone.
        stand_id: Stand id in the result. The field of the result that the events' ids refer to.
        equations_file: Your own equations. The file that the result was made with, if any.
        encoding: Text files are in. For CSV files and shapefiles. auto takes what the file
            declares, or else the encoding in which its words look Czech, Slovak, Polish or
            German.
        author: Author. Your name, for the place to sign.
        dead_wood: Dead wood (m³/ha). The forest's own, standing and lying, for the IPCC's pools.
            Empty takes the national mean.
        output_units: A file for: Carbon by unit. Totals for each forest range or division of the
            plan.
        output_report: A file for: Report. One file with its pictures inside. It needs no
            connection.
        output_workbook: A file for: Workbook. An Excel file to hand in, with the totals, the
            IPCC's pools and the stands to check.
        language: Language. auto is the language of QGIS, and English outside QGIS.
    """
    return call("update", locals())


def scenario(
    input: Data,
    output: File | None = None,
    *,
    measure: Literal["reserve", "later_felling", "new_species", "events"] = "reserve",
    years: float = 20,
    where: str | None = None,
    zones: Data | None = None,
    delay: float | None = None,
    new_species: str | None = None,
    events: Data | None = None,
    group_by: str | Sequence[str] | None = None,
    country: Literal[
        "auto", "poland", "czechia", "slovakia", "germany", "austria"
    ] = "auto",
    plan_year: float | None = None,
    mortality: float | None = None,
    event_volume: Literal["standing", "timber"] = "standing",
    event_year: str | None = None,
    event_kind: str | None = None,
    event_percent: str | None = None,
    event_m3: str | None = None,
    event_m3_ha: str | None = None,
    event_stand_id: str | None = None,
    event_area: str | None = None,
    event_species: str | None = None,
    stand_id: str | None = None,
    equations_file: File | None = None,
    encoding: Literal[
        "auto", "utf-8", "windows-1250", "iso-8859-2", "cp852", "windows-1252", "utf-16"
    ] = "auto",
    output_units: File | None = None,
    output_years: File | None = None,
    output_report: File | None = None,
    language: Literal["auto", "en", "cs", "pl"] = "auto",
) -> Result[pd.DataFrame]:
    """Works out what a reserve, later fellings, another species or your events would change.

    It follows the forest twice: on its plain course, and with the measure. The plain course
    makes the plan's cuts, and then thins, fells and replants by stated rules.

    The answer is the measure less the plain course, in living trees, dead wood and wood
    products: positive means that the measure stores more.

    Choose the stands with a filter, or the land with zones. With neither, it is all of them.

    Events are polygons or a table, with the fields year and kind (felling, thinning, salvage or
    dead), and one of percent, m3 and m3_ha. A polygon with no amount is cleared. A table's row
    with a stand_id is for that stand, and one without is for the whole forest.

    Args:
        input: Result. Stands with their carbon, as a plan's tool or an update has written them.
        output: A file for: Difference. The input's features, with the measure less the plain
            course at the end.
        measure: Measure. reserve: nothing is cut. The other three each need the parameter of
            their name below.
        years: For (years). How far to look ahead: up to 50 years.
        where: For the stands where. True for the stands under the measure, such as "site_type" =
            'OL'. Empty is all.
        zones: For the land in. Polygons in any CRS. A stand counts with the part of it that lies
            inside.
        delay: Later fellings: by (years). Thinnings go on in those years.
        new_species: New species: its name. The species that is planted after each felling, by
            its name or its code.
        events: Own events. Polygons or a table of coming events.
        group_by: Table by. The fields of the result that make the units. A Polish or a Czech
            plan has its own.
        country: Country. Whose national figures serve. auto goes by the plan's species codes and
            its CRS.
        plan_year: Year of the plan. For a result that has no date: the year that its plan
            describes.
        mortality: Natural mortality (% a year). Empty keeps that of the result, which is 0.5
            unless you have set it. Set 0 if your events hold all dead trees.
        event_volume: The events' m³ are. standing: as the plan measures its stock. timber: under
            bark and after the losses of felling (netto, Efm), which is about a fifth less.
        event_year: Events: year. The year or the date of each event.
        event_kind: Events: kind. felling, thinning, salvage, or dead for trees that died and
            were left in the forest.
        event_percent: Events: part of the trees (%). The percentage of the trees that the event
            took.
        event_m3: Events: volume (m³). The m³ that the event took in all.
        event_m3_ha: Events: volume per hectare (m³/ha). The m³ that the event took per hectare
            of its polygon, its stand or the forest.
        event_stand_id: Events: stand id. For a register: the field that names each event's
            stand.
        event_area: Events: area (ha). For a register: the hectares of its stand that the event
            was on.
        event_species: Events: species. For an event that took one species alone.
        stand_id: Stand id in the result. The field of the result that the events' ids refer to.
        equations_file: Your own equations. The file that the result was made with, if any.
        encoding: Text files are in. For CSV files and shapefiles. auto takes what the file
            declares, or else the encoding in which its words look Czech, Slovak, Polish or
            German.
        output_units: A file for: Difference by unit. The same for each unit.
        output_years: A file for: Both courses by year. A row for each year, in t C and m³.
        output_report: A file for: Report. One file with its pictures inside. It needs no
            connection.
        language: Language. auto is the language of QGIS, and English outside QGIS.
    """
    return call("scenario", locals())


def calibrate(
    input: Data,
    output: File | None = None,
    *,
    plots: Data,
    plot_year: float | None = None,
    predictor: str | Sequence[str] | None = None,
    plot_predictor: str | Sequence[str] | None = None,
    stratum: str | None = None,
    stratum_area: str | None = None,
    cluster: str | None = None,
    group_by: str | Sequence[str] | None = None,
    plan_year: float | None = None,
    equations_file: File | None = None,
    output_test: File | None = None,
    author: str | None = None,
    dead_wood: float | None = None,
    output_units: File | None = None,
    output_report: File | None = None,
    output_workbook: File | None = None,
    language: Literal["auto", "en", "cs", "pl"] = "auto",
) -> Result[pd.DataFrame]:
    """Tests whether a plan is too low or too high, and corrects its map by sample plots.

    Give a result for stands and one for plots, of the same year and with the same settings. They
    are joined in space. The plots must cover the whole forest, and be 20 or more.

    The corrected map is a result like any other. Its total is the estimate, and its interval
    rests on the plots.

    The plan's carbon predicts that of the plots, unless you choose another predictor, such as a
    lidar height. Strata and clusters are under the options.

    Args:
        input: Result. Stands with their carbon, as a plan's tool or an update has written them.
        output: A file for: Corrected carbon. The stands with their corrected carbon, and the
            plan's own beside it.
        plots: Plots. A result for plots, as points or as circles.
        plot_year: Year of the plots. The year in which they were measured.
        predictor: Predictor. Fields of the stands that go with the carbon. Empty is the plan's
            own carbon.
        plot_predictor: Predictor on the plots. The same fields of the plots, in the same order.
            Left empty, those of the same name are taken, or else each plot takes its stand's
            value.
        stratum: Plots: stratum. For a stratified sample: the field with each plot's stratum.
        stratum_area: Plots: stratum's area (ha). The field of the plots that holds their
            stratum's area, in hectares.
        cluster: Plots: cluster. The field that names the plots that were sampled together, such
            as a tract's corners.
        group_by: Table by. The fields of the result that make the units. A Polish or a Czech
            plan has its own.
        plan_year: Year of the plan. For a result that has no date: the year that its plan
            describes.
        equations_file: Your own equations. The file that the result was made with, if any.
        output_test: A file for: Plan against plots. The test, in all and by species and age, and
            the estimates for units with six plots.
        author: Author. Your name, for the place to sign.
        dead_wood: Dead wood (m³/ha). The forest's own, standing and lying, for the IPCC's pools.
            Empty takes the national mean.
        output_units: A file for: Carbon by unit. Totals for each forest range or division of the
            plan.
        output_report: A file for: Report. One file with its pictures inside. It needs no
            connection.
        output_workbook: A file for: Workbook. An Excel file to hand in, with the totals, the
            IPCC's pools and the stands to check.
        language: Language. auto is the language of QGIS, and English outside QGIS.
    """
    return call("calibrate", locals())
