/*
 * Ranks that are given different commands, options or files must stop with status 2 and say what
 * differs, and so must separate copies. Each of two ranks works in a folder of its own, as on nodes
 * with their own disks.
 */
#include "base/numbers.h"
#include "tests/support/program.h"

PROGRAM_SUITE(consistency);

static const char lattice[] = "lattice: {size: [16, 8, 8], steps: 4}\nsources: [{at: [1, 1, 1]}]\n";

static int run_pair(const char *program, const char *first, const char *second)
{
    return shell(text("mkdir -p a b; timeout -k 5 60 %s -n 1 -wdir \"$PWD/a\" %s %s : "
                      "-n 1 -wdir \"$PWD/b\" %s %s",
                      mpirun(), program, first, program, second));
}

/* The variable keeps Open MPI from waiting before it kills the ranks of a job that has failed. */
static void expect_difference(const char *program, const char *first, const char *second,
                              const char *cause)
{
    setenv("OMPI_MCA_odls_base_sigkill_timeout", "0", 1);
    cr_expect_eq(run_pair(program, first, second), 2, "%s : %s", first, second);
    expect_in_file("log", cause);
}

static void write_both(const char *name, const char *content)
{
    cr_assert_eq(shell("mkdir -p a b"), 0);
    write_file(text("a/%s", name), content);
    write_file(text("b/%s", name), content);
}

static char *model(const char *name)
{
    return text("'%s'", test_program(text("../examples/%s", name)));
}

Test(consistency, commands_options_and_scenes_that_differ_are_refused)
{
    write_both("s.yaml", lattice);
    static const char *const cases[][2] = {
        {"run s.yaml -o ../out --sync stepped",
         "differ in --sync: rank 0 has none, and rank 1 on "},
        {"run s.yaml -o ../out --profile", "differ in --profile"},
        {"run s.yaml -o ../other", "differ in --output: rank 0 has '../out'"},
        {"run s.yaml -o ../out --set lattice.steps=5",
         "the key 'lattice.steps': rank 0 has '4' (s.yaml:1:29)"},
        {"run s.yaml -o ../out --synk", "ebbwave: rank 1 on "},
        {"check s.yaml --help", "differ in the command: rank 0 has 'run'"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        expect_difference(launcher(0), "run s.yaml -o ../out", cases[i][0], cases[i][1]);
    cr_expect_neq(shell("test -e out"), 0);
}

Test(consistency, what_concerns_one_rank_only_may_differ)
{
    run_scene(lattice, "");
    const char *checksum = summary_checksum();
    write_both("s.yaml", lattice);
    cr_assert_eq(run_pair(launcher(0), "run s.yaml -o ../new --threads 1 --sync optimistic",
                          "run ../scene.yaml --sync=optimistic -o \"$PWD/new/\" --threads 2 "
                          "--simd scalar --quiet --rollback-memory 9MB --set lattice.steps=4"),
                 0, "%s", read_file("log"));
    expect_in_file("new/summary.json", checksum);

    /* Only one command of a rank's script may start MPI, so the others must leave it alone. */
    cr_expect_eq(shell(text("timeout -k 5 60 %s -n 2 sh -c \"%s --version && %s check scene.yaml\"",
                            mpirun(), launcher(0), launcher(0))),
                 0, "%s", read_file("log"));
}

Test(consistency, files_are_compared_by_their_contents)
{
    write_both("s.yaml", "frequency: 100 MHz\nterrain: {file: ground.asc}\nmap: off\n"
                         "transmitters: [{x: 40, y: 50, height: 9, pattern: panel.az}]\n"
                         "receivers: sites.csv\nfoliage: {file: wood.geojson, height: 5}\n");
    static const char *const files[][4] = {
        {"ground.asc", "ncols 2\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 50\n1 1\n1 ", "\n",
         "the terrain"},
        {"sites.csv", "x,y,height,name\n60,50,2,r", "\n", "the receivers"},
        {"panel.az", "0\n0 1\n90 0.", "\n180 1\n270 1\n", "the antenna patterns"},
        {"wood.geojson", "{\"type\": \"Polygon\", \"coordinates\": [[[45, 45], [55, 45], [55, 5",
         "], [45, 45]]]}", "foliage or land cover"},
    };
    for (size_t i = 0; i < COUNT_OF(files); i++)
        write_both(files[i][0], text("%s1%s", files[i][1], files[i][2]));
    cr_assert_eq(shell("cp b/ground.asc copy.asc"), 0);
    cr_assert_eq(
        run_pair(launcher(0), "check s.yaml", "check s.yaml --set terrain.file=../copy.asc"), 0,
        "%s", read_file("log"));
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        write_file(text("b/%s", files[i][0]), text("%s2%s", files[i][1], files[i][2]));
        expect_difference(launcher(0), "check s.yaml", "check s.yaml", files[i][3]);
        expect_in_file("log", text("do not agree on the contents of %s", files[i][0]));
        write_both(files[i][0], text("%s1%s", files[i][1], files[i][2]));
    }
}

Test(consistency, models_compare_their_seeds_parameters_and_files)
{
    write_both("p.yaml", "lps: 50\nend: 5\nseed: 3\n");
    const char *phold = model("phold"), *from_file = "--parameters p.yaml";
    cr_expect_eq(run_pair(phold, from_file, "--lps 50 --end 5.0 --seed 3 --memory 1GB --threads 2"),
                 0, "%s", read_file("log"));
    expect_difference(phold, from_file, "--lps 50 --end 5",
                      "in the seed: rank 0 has 3, and rank 1");
    expect_difference(phold, from_file, "--parameters p.yaml --cancel lazy", "in --cancel");
    write_file("b/p.yaml", "lps: 60\nend: 5\nseed: 3\n");
    expect_difference(phold, from_file, from_file, "in the parameter 'lps': rank 0 has 50");
    expect_difference(model("excitable"), "--steps 3", "--steps 4", "in the steps");

    /* A pipe can be read only once, so only the table that was loaded from it can be compared. */
    write_file("a/sites.csv", "name,x,y\na,0,0\nb,9,0\n");
    write_file("b/sites.csv", "name,x,y\na,0,0\nb,8,0\n");
    write_file("piped.sh", text("cat sites.csv | %s --sites /dev/stdin\n", model("wireless")));
    expect_difference("sh ../piped.sh", "", "", "in the model's tables");
}

Test(consistency, copies_of_srun_are_refused_but_not_a_lone_process_of_a_large_job)
{
    write_file("scene.yaml", lattice);
    const char *check = text("%s check scene.yaml", launcher(0));
    cr_expect_eq(shell(text("SLURM_STEP_NUM_TASKS=4 SLURM_PROCID=0 %s", check)), 2);
    expect_in_file("log", "srun started 4 separate copies");
    cr_expect_eq(shell(text("SLURM_STEP_NUM_TASKS=4 %s bench -o out", launcher(0))), 2);
    expect_in_file("log", "calls the launcher itself");
    cr_expect_eq(shell(text("SLURM_NTASKS=4 SLURM_PROCID=0 %s", check)), 0);
    cr_expect_eq(shell(text("SLURM_STEP_NUM_TASKS=4 SLURM_PTY_PORT=1 SLURM_PROCID=0 %s", check)),
                 0);
    cr_expect_eq(shell(text("SLURM_STEP_NUM_TASKS=4 %s check scene.yaml", launcher(1))), 0);
}
