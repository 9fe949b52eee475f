base = declare_dependency(
  link_with: static_library('base', 'error.c', 'files.c', 'list.c', include_directories: root),
  include_directories: root,
  dependencies: cc.find_library('m'))
