import jsonschema
import pytest
import yaml
from running import ROOT, snakemake

from weertman.materials.settings import PHYSICAL
from weertman.pipeline.config.file import load_file
from weertman.pipeline.config.material_spec import KEYS
from weertman.pipeline.config.mending import as_typed
from weertman.pipeline.config.parsing import parse_config
from weertman.pipeline.config.schema import schema
from weertman.pipeline.config.study_spec import SETTINGS
from weertman.pipeline.resolving.config import read_config, resolve
from weertman.results.files import PipelineError

EXAMPLES = ROOT / "config" / "examples"


def study(text):
    return read_config({"studies": {"mine": yaml.safe_load(f"{{{text}}}")}}).studies["mine"]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("sigma: 0.5, sigmma: 1", "unknown key sigmma: did you mean sigma?"),
        ("sigma: 0.5, l: 3", "did you mean L?"),
        ("m: 64", "sigma is missing"),
        ("sigma: ", "sigma has no value"),
        ("sigma: high", "sigma: 'high' is not a number"),
        ("sigma: '0,5'", "use a decimal point"),
        ("sigma: yes", "sigma: True is not a number"),
        ("sigma: .nan", "finite"),
        ("sigma: []", "sigma: the list is empty"),
        ("sigma: [0.1, 0.10]", "0.1 is there twice"),
        ("sigma: [[0.1]]", "sigma: [0.1] is not a number"),
        ("sigma: {linspace: [0, 1]}", "sigma: {'linspace': [0, 1]} is not a range"),
        ("sigma: {geomspace: [0, 1, 3]}", "use linspace"),
        ("sigma: 0.5, m: 100.5", "m: 100.5 is impossible: give a whole number"),
        ("sigma: 0.5, order: 5", "order: 5 is impossible: give 1, 2, 3 or 4"),
        ("sigma: 0.5, dt: -1", "dt: -1 is impossible"),
        ("sigma: 0.5, alpha: 3", "at most 2"),
        ("sigma: 0.5, method: Newton", "did you mean newton?"),
        ("sigma: 0.5, profiles: [true]", "profiles: [True] is neither true nor false"),
        ("sigma: 0.5, L: 3, L_over_a: 3", "L and L_over_a are both set"),
        ("sigma: 0.5, r: 3", "add `potential: camel_hump`"),
        ("sigma: 0.5, laplacian: spectral", "add `alpha: 2`"),
        ("sigma: 0.5, L_over_a: 1, h_over_a: 1", "lower h_over_a"),
        ("sigma: 0.5, m: 1e9", "m = 1,000,000,000 is more than the limit of 1,048,576: raise max_m"),
        ("sigma: 0.5, L: 1e6, h_over_a: 0.01", "m = 86,602,540 is more than the limit"),
        ("sigma: {linspace: [0, 1, 1e12]}", "raise max_points"),
        (
            "sigma: {linspace: [0, 1, 2000]}, dt: {linspace: [1, 2, 2000]}",
            "4,000,000 points (2000 sigma × 2000 dt)",
        ),
    ],
)
def test_a_bad_study_is_named_with_its_key_and_remedy(text, words):
    with pytest.raises(PipelineError, match=r"^Error in study mine: ") as caught:
        study(text)
    assert words in str(caught.value)


@pytest.mark.parametrize(
    "name", ["../up", "/etc", "a/b", "..", ".hidden", "a b", "$(id)", "a;b", "-x", "{x}", "a\n", "figures"]
)
def test_a_name_cannot_leave_the_output_folder_or_reach_a_shell(name):
    with pytest.raises(PipelineError, match="name"):
        read_config({"studies": {name: {"sigma": 0.5}}})


@pytest.mark.parametrize(
    ("config", "words"),
    [
        ({"study": {"a": {"sigma": 0}}}, "did you mean studies"),
        ({"studies": {}}, "no study and no material"),
        ({"studies": [{"sigma": 0}]}, "expected a name on each line"),
        ({"studies": {"sigma": 0.5}}, "study sigma: expected indented"),
        ({"studies": {"a": {"sigma": 0}, "A": {"sigma": 0}}}, "used twice"),
        ({"output": "{here}"}, "brace"),
        ({"output": "<here>"}, "Snakemake cannot take"),
        ({"materials": {"iron": {"burgers": "2 Å"}}}, "material iron: gamma_line is missing"),
    ],
)
def test_a_bad_layout_is_named(config, words):
    with pytest.raises(PipelineError, match=words):
        read_config(config)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"burgers": 2.47}, "burgers: 2.47 has no unit"),
        (
            {
                "burgers": "2.86 angstrom",
                "gamma_line": {"file": "iron_110.csv", "slip_unit": "nm", "energy_unit": "J/m^2"},
            },
            "is headed",
        ),
        ({"stress": [1, 2]}, "stress: 1 has no unit"),
        ({"character": "mixed"}, "character: 'mixed' is not known"),
        (
            {"gamma_line": {"file": "absent.csv", "slip_unit": "b", "energy_unit": "J/m^2"}},
            "no file absent.csv",
        ),
    ],
)
def test_a_bad_material_is_refused_before_any_job(change, words):
    iron = load_file(EXAMPLES / "iron.yaml")["materials"]["iron"]
    with pytest.raises(PipelineError, match=f"^Error in material iron: .*{words}"):
        read_config({"materials": {"iron": iron | change}}, [EXAMPLES / "iron.yaml"])


def test_values_are_read_as_people_write_them():
    found = study(
        "sigma: {linspace: [-0.9, 0.9, 7]}, tol: 1e-10, m: {geomspace: [256, 1024, 3]}, max_iterations: 1e4"
    )
    assert found.grid.axes == {"sigma": [-0.9, -0.6, -0.3, 0, 0.3, 0.6, 0.9], "m": [256, 512, 1024]}
    assert (found.grid.fixed["tol"], found.grid.fixed["max_iterations"]) == (1e-10, 10_000)


def test_a_leading_zero_is_no_octal_under_either_reader(tmp_path):
    (tmp_path / "c.yaml").write_text("studies:\n  010: {sigma: 0.5, m: [0512, 64], max_iterations: 0100}")
    theirs = yaml.safe_load((tmp_path / "c.yaml").read_text())
    theirs["studies"][8]["max_iterations"] = 7  # as --config would set it
    ours = read_config(as_typed(theirs, [tmp_path / "c.yaml"])).studies["010"].grid
    assert (ours.axes["m"], ours.fixed["max_iterations"]) == ([512, 64], 7)
    assert read_config(load_file(tmp_path / "c.yaml")).studies["010"].grid.fixed["max_iterations"] == 100


@pytest.mark.parametrize("form", ["[{}]", "{{<<: [{}]}}"])
def test_aliases_that_expand_without_measure_are_refused(tmp_path, form):
    levels = [f"a{i}: &a{i} " + form.format(", ".join([f"*a{i - 1}"] * 9)) for i in range(1, 13)]
    (tmp_path / "c.yaml").write_text("\n".join(["a0: &a0 {x: 1}", *levels]))
    with pytest.raises(PipelineError, match="aliases expand"):
        load_file(tmp_path / "c.yaml")


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"speed": "1 km/s"}, "stress and speed are both set"),
        ({"shear_modulus": "40 GPa"}, "elastic and shear_modulus are both set"),
        ({"burgers": [0.5, 0.5, 0]}, "does not lie in the plane"),
        ({"drag": ["1e5 Pa*s/m", "1e-5 Pa*s"]}, "different kinds of unit"),
        ({"stress": "0:100 MPa"}, "linspace"),
        (
            {"elastic": {"C11": ["170 GPa", "100 GPa"], "C12": "120 GPa", "C44": "70 GPa"}},
            "not positive definite",
        ),
        ({"gamma_surface": {"intrinsic": "1 J/m^2", "file": "x"}}, "file does not go with intrinsic"),
    ],
)
def test_a_bad_crystal_is_refused_before_any_job(change, words):
    copper = load_file(EXAMPLES / "copper.yaml")["materials"]["copper"]
    with pytest.raises(PipelineError, match=f"^Error in material copper: .*{words}"):
        read_config({"materials": {"copper": copper | change}})


@pytest.mark.parametrize(
    ("force", "parameters", "words"),
    [
        ("sin(2*pi*eta) + k", {}, "has k in it"),
        ("sin(2*pi*eta)", {"k": 1}, "no force of this study has k"),
        ("sin(2*pi*eta) + m", {"m": 1}, "names a setting"),
        ("exec('1')", {}, "not mathematics"),
        ("log(eta)", {}, "finite"),
        ("eta", {}, "two wells"),
    ],
)
def test_a_bad_formula_is_refused_before_any_job(force, parameters, words):
    study = {"potential": "own", "sigma": 0.1, "parameters": parameters}
    with pytest.raises(PipelineError, match=words):
        read_config({"potentials": {"own": {"force": force, "bounds": [-0.3, 1.3]}}, "studies": {"s": study}})


@pytest.mark.parametrize(
    "path", [ROOT / "config" / "config.yaml", *EXAMPLES.glob("*.yaml")], ids=lambda path: path.name
)
def test_the_schema_takes_each_config_and_finds_a_misspelt_key(path):
    config = load_file(path)
    jsonschema.validate(config, schema())
    read_config(config, [path])
    next(iter((config.get("studies") or config["materials"]).values()))["sigmma"] = 1
    with pytest.raises(jsonschema.ValidationError, match="sigmma"):
        jsonschema.validate(config, schema())


def test_the_limits_can_be_lifted():
    config = read_config({"max_m": 2**22, "studies": {"s": {"sigma": 0.5, "m": 2**22}}})
    assert config.studies["s"].grid.fixed["m"] == 2**22


def test_the_papers_studies_run_only_when_no_others_are_given():
    assert "time_step" in read_config({"output": "elsewhere"}).studies
    assert list(read_config(load_file(EXAMPLES / "starter.yaml")).studies) == ["my_grid"]


def test_every_setting_is_in_the_manual():
    manual = (ROOT / "config" / "README.md").read_text(encoding="utf-8")
    assert [key for key in (*SETTINGS, *KEYS, *PHYSICAL) if f"`{key}`" not in manual] == []


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("studies:\n  a: {sigma: 0.5, ordre: 2}\n", "Error in study a: unknown key ordre"),
        ("studies:\n  a: {sigma: 0}\n  a: {sigma: 1}\n", "line 3: a is there twice"),
        (
            "studies:\n  a:\n    sigma: 0\n    L: 10:50\n",
            "L: 10:50 is not a number: write a range as {linspace",
        ),
    ],
)
def test_snakemake_shows_one_message_and_runs_nothing(tmp_path, text, words):
    (tmp_path / "config.yaml").write_text(text)
    output = snakemake(tmp_path, succeeds=False)
    assert output.count(words) == 1
    assert "Traceback" not in output
    assert not (tmp_path / "results").exists()


@pytest.mark.parametrize("name", ["iron", "aluminium"])
def test_parsing_reads_no_data_and_resolving_does(tmp_path, name):
    parsed = parse_config(load_file(EXAMPLES / f"{name}.yaml"))
    with pytest.raises(PipelineError, match="there is no file"):
        resolve(parsed, [tmp_path])
    assert resolve(parsed, [EXAMPLES]).studies[name].grid.size >= 50
