bench_tile = declare_dependency(
  link_with: static_library('bench_tile', 'support/bench_tile.c', dependencies: kernels),
  dependencies: kernels)
digest = executable('digest', 'kernels/digest.c', dependencies: bench_tile)

if get_option('kernels_only')
  subdir_done()
endif

# sync/shake.sh starts these MPI programs.
shaker = declare_dependency(
  link_with: static_library('shaker', 'support/shaker.c', dependencies: product),
  dependencies: [product, bench_tile])
shaken = [
  executable('shaken_gvt', 'sync/gvt/shaken_gvt.c', dependencies: shaker),
  executable('shaken_events', 'sync/events/shaken_events.c', 'support/churn.c', dependencies: shaker),
  executable('shaken_scene', 'sync/tiles/shaken_scene.c', dependencies: shaker),
]

slowed = executable('slowed_phase', 'src/runtime/slowed_phase.c', dependencies: product)

odd_models = []
foreach name : ['odd_calls', 'odd_model', 'odd_ring', 'odd_sends']
  odd_models += executable(name, 'sync/events' / name + '.c', dependencies: library)
endforeach
odd_stencil = executable('odd_stencil', 'src/runtime/odd_stencil.c', dependencies: library)
host_program = executable('host', 'src/runtime/host/host.c', 'src/runtime/host/models.c',
  'src/runtime/host/process.c', 'src/runtime/host/ranks.c', 'src/runtime/host/released.c',
  'src/runtime/host/runs.c', dependencies: [library_with_mpi, openmp])

if get_option('fuzzer')
  executable('fuzzer', 'fuzz/libfuzzer.c', 'fuzz/targets.c', link_args: '-fsanitize=fuzzer', dependencies: product)
endif

criterion = dependency('criterion', required: get_option('tests'))
if not criterion.found()
  subdir_done()
endif

# This allows more ranks than cores, and keeps all traffic on shared memory and loopback.
mpi_environment = {
  'OMPI_ALLOW_RUN_AS_ROOT': '1',
  'OMPI_ALLOW_RUN_AS_ROOT_CONFIRM': '1',
  'OMPI_MCA_rmaps_base_oversubscribe': '1',
  'OMPI_MCA_hwloc_base_binding_policy': 'none',
  'OMPI_MCA_mpi_yield_when_idle': '1',
  'OMPI_MCA_pml': 'ob1',
  'OMPI_MCA_btl': 'self,vader',
  'OMPI_MCA_oob_tcp_if_include': 'lo',
  'UCX_TLS': 'self,sm',
  'MPIRUN': get_option('mpi') == 'mpich' ? 'mpirun.mpich' : 'mpirun',
  'OMP_WAIT_POLICY': 'passive',
}

# The tests of pictures preload this, to learn what text a picture holds and where.
caption_log = shared_module('caption_log', 'support/caption_log.c',
  dependencies: [dependency('cairo', include_type: 'system').partial_dependency(compile_args: true),
    dependency('dl')])

program_support = declare_dependency(
  link_with: static_library('program_support', 'support/background.c', 'support/models.c',
    'support/pictures.c', 'support/program.c', 'support/world.c',
    c_args: [
      '-DPROGRAM_PATH="@0@"'.format(ebbwave.full_path()),
      '-DTESTS_PATH="@0@"'.format(meson.current_build_dir()),
      '-DSOURCE_PATH="@0@"'.format(meson.project_source_root()),
    ],
    dependencies: [product, criterion]),
  dependencies: [product, criterion, bench_tile])

suites = {
  'kernels': ['kernels/links_test.c', 'kernels/step_test.c'],
  'runtime': [
    'numa/machine_test.c',
    'numa/placement_test.c',
    'numa/pool_test.c',
    'numa/team_test.c',
    'sync/optimism/fossils_test.c',
    'sync/tiles/history_test.c',
    'sync/tiles/layout_test.c',
    'sync/events/queues_test.c',
    'sync/balance/ring_test.c',
    'sync/optimism/window_test.c',
  ],
  'input': [
    'src/scene/antenna_test.c',
    'src/scene/bounds_test.c',
    'src/scene/document_test.c',
    'src/scene/input_test.c',
    'src/scene/keys_test.c',
    'src/scene/pattern_test.c',
    'src/util/output_test.c',
    'src/util/units_test.c',
  ],
  'files': ['src/scene/files_test.c', 'fuzz/targets.c'],
  'sites': ['src/scene/site_columns_test.c', 'src/scene/site_files_test.c', 'support/site_lists.c'],
  'lattice': ['src/solvers/lattice_scene_test.c'],
  'propagation': ['src/solvers/coarse_test.c', 'src/solvers/propagation_test.c'],
  'routes': ['src/solvers/radials_test.c', 'src/solvers/routes_test.c'],
  'shadows': ['src/solvers/shadow_test.c', 'src/solvers/wood_test.c'],
  'march': [
    'src/solvers/march/references_test.c',
    'src/solvers/march/ridge_test.c',
    'src/solvers/march/scenes_test.c',
    'src/solvers/march/theory_test.c',
  ],
  'clutter': ['src/cli/calibrate_test.c', 'src/geo/clutter_test.c', 'src/solvers/walls_test.c'],
  'layers': ['src/geo/layers_test.c'],
  'town': ['src/solvers/town_test.c'],
  'network': ['src/radio/network_test.c', 'src/report/views_test.c'],
  'pictures': ['src/report/maps_test.c', 'src/report/plots_test.c', 'src/report/png_test.c', 'src/runtime/svg_test.c'],
  'world': ['src/geo/world_test.c', 'src/radio/fingerprints_test.c', 'src/radio/link_budget_test.c', 'src/solvers/plan_test.c'],
  'errors': ['src/radio/errors_test.c'],
  'examples': ['examples/lyme_rates_test.c', 'examples/small_models_test.c', 'examples/wireless_rules_test.c'],
  'refusals': ['src/cli/options_test.c', 'src/cli/refusals_test.c'],
  'embedding': ['src/runtime/embedding_test.c'],
  'consistency': ['src/runtime/consistency_test.c'],
  'results': ['src/report/readers_test.c', 'src/report/results_test.c'],
  'terrain': ['src/geo/elevation_test.c', 'src/geo/terrain_test.c'],
  'models': ['sync/events/models_test.c'],
  'events': ['sync/events/calls_test.c', 'sync/events/endings_test.c', 'sync/events/memory_test.c'],
  'systems': ['src/solvers/diffusion_test.c', 'examples/lyme_test.c', 'examples/wireless_test.c'],
  'checkpoints': ['sync/checkpoint/checkpoint_test.c'],
  'identity': ['sync/tiles/identity_test.c'],
  'profile': [
    'perf/stopwatch_test.c',
    'src/cli/bench_test.c',
    'src/runtime/engine_test.c',
    'src/runtime/profile_figures_test.c',
    'src/runtime/profile_test.c',
  ],
  'optimism': ['sync/tiles/balance_test.c', 'sync/tiles/optimism_test.c', 'src/solvers/send_threshold_test.c'],
}
simulators = is_variable('simulator') ? [simulator, event_simulator] : []
if simulators.length() > 0
  suites += {'simulator': ['perf/simulator_test.c']}
endif
foreach name, sources : suites
  test(name, executable(name + '_test', sources, dependencies: program_support,
      override_options: ['optimization=0']),
    args: ['--verbose', '--jobs=1'],
    depends: [programs, caption_log, slowed, host_program, odd_models, odd_stencil, simulators],
    env: mpi_environment,
    priority: name in ['identity', 'checkpoints', 'march'] ? 1 : 0,
    timeout: 600)
endforeach

# The tests that build the project once more, or run it under emulation, are in the group `builds`.
foreach target : ['opteron', 'neon']
  test(target, find_program('emulation.sh'),
    args: [target, ebbwave, digest, meson.current_build_dir() / target],
    suite: 'builds',
    env: mpi_environment,
    timeout: 600)
endforeach

shake = find_program('sync/shake.sh')
test('shaken', shake,
  args: [meson.project_build_root(), '1', '50'],
  depends: [ebbwave, shaken],
  env: mpi_environment,
  timeout: 600)

foreach sanitizer : ['thread', 'address']
  test(sanitizer, find_program('sanitize.sh'),
    args: [sanitizer, meson.current_build_dir() / sanitizer],
    env: mpi_environment,
    suite: 'builds',
    priority: 2,
    timeout: 600)
endforeach

test('bare', find_program('bare.sh'),
  args: [ebbwave, meson.current_build_dir() / 'bare'],
  suite: 'builds',
  priority: 1,
  env: mpi_environment,
  timeout: 600)

foreach name : ['manual', 'package']
  test(name, find_program(name + '.sh'),
    args: meson.project_build_root(),
    depends: [programs, static],
    suite: name == 'package' ? 'builds' : [],
    env: mpi_environment,
    timeout: 600)
endforeach

test('regression', find_program('regression/regression.py'),
  args: meson.project_build_root(),
  depends: [programs, caption_log],
  env: mpi_environment,
  timeout: 600)

test('model', find_program('sync/gvt/check_model.sh'), timeout: 600)
