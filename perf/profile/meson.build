papi = dependency('papi', required: false)
if get_option('papi').disabled()
  papi = dependency('', required: false)
elif not papi.found()
  papi = cc.find_library('papi', has_headers: 'papi.h', required: get_option('papi'))
endif
sde = cc.find_library('sde', has_headers: 'sde_lib.h', header_dependencies: papi,
  required: get_option('papi').disable_auto_if(not papi.found()))

profile_dependencies = [base, numa, papi, sde]
profile = declare_dependency(
  link_with: static_library('profile',
    'bandwidth.c',
    sde.found() ? 'counters.c' : 'counters_absent.c',
    'profile.c',
    'stopwatch.c',
    dependencies: profile_dependencies),
  dependencies: profile_dependencies)
