# One build of these three files for each back end. Only these objects hold instructions past the baseline.
backends = {'scalar': cc.get_supported_arguments('-fno-tree-vectorize')}
if host_machine.cpu_family() == 'x86_64'
  backends += {'sse2': [], 'avx2': ['-mavx2'], 'avx512': ['-mavx512f']}
elif host_machine.cpu_family() == 'aarch64'
  backends += {'neon': []}
endif

sanitized = get_option('b_sanitize') == 'none' ? [] : ['-DSANITIZED']

# The sanitizers' builds are not optimized, which would leave the kernels too slow to test.
optimized = sanitized.length() > 0 and get_option('optimization') == '0' ? ['optimization=1'] : []
backend_libraries = []
foreach name, flags : backends
  backend_libraries += static_library('step_' + name, 'diffusion.c', 'march.c', 'step.c',
    c_args: flags + sanitized + ['-DLANES_HEADER="kernels/lanes/@0@.h"'.format(name)],
    override_options: optimized,
    dependencies: base)
endforeach

kernels = declare_dependency(
  link_with: static_library('kernels',
    'absorber.c', 'dispatch.c', 'links.c', 'medium.c', 'reverse.c',
    link_whole: backend_libraries,
    override_options: optimized,
    dependencies: base),
  dependencies: base)
