cmake_minimum_required(VERSION 3.21)
project(anaconda_ros)

include(cmake/wheels.cmake)
find_package(ament_cmake REQUIRED)
find_package(ament_cmake_python REQUIRED)
find_package(rosidl_default_generators REQUIRED)

# Messages and services
set(message_packages builtin_interfaces geometry_msgs std_msgs)
foreach(package IN LISTS message_packages)
  find_package(${package} REQUIRED)
endforeach()
drop_missing_include_directories()
file(GLOB interfaces CONFIGURE_DEPENDS RELATIVE "${PROJECT_SOURCE_DIR}" msg/*.msg srv/*.srv)
rosidl_generate_interfaces(${PROJECT_NAME} ${interfaces} DEPENDENCIES ${message_packages})
drop_missing_include_directories()  # the generators import more targets
keep_venv_out_of_exports(${PROJECT_NAME}__rosidl_generator_py)

# Executables
set(LAUNCHER_PYTHON "${Python3_EXECUTABLE}" CACHE STRING "The executables' interpreter, as sh expands it")
function(install_launcher name module)
  configure_file(cmake/launcher.in "launchers/${name}" @ONLY FILE_PERMISSIONS
    OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
  install(PROGRAMS "${PROJECT_BINARY_DIR}/launchers/${name}" DESTINATION lib/${PROJECT_NAME})
endfunction()
install_launcher(cameras anaconda_ros.nodes.camera.__main__)
install_launcher(world anaconda_ros.nodes.world.__main__)
install_launcher(anaconda-ros anaconda_ros.cli.main)

# The rest is copied as it is. setup.py does that itself, so that an edit needs no CMake run.
if(NOT GENERATED_ONLY)
  install(PROGRAMS "${PROJECT_BINARY_DIR}/launchers/anaconda-ros" DESTINATION bin)

  # rosidl has already called ament_python_install_package for this name, and a second call clashes.
  # Coming later, our __init__.py replaces its empty one. CMake skips a file whose time stamp
  # matches, so remove that one first. Links are always replaced, and are made before any CODE runs.
  if(NOT AMENT_CMAKE_SYMLINK_INSTALL)
    install(CODE "file(REMOVE
      \"\$ENV{DESTDIR}\${CMAKE_INSTALL_PREFIX}/${PYTHON_INSTALL_DIR}/${PROJECT_NAME}/__init__.py\")")
  endif()
  install(DIRECTORY ${PROJECT_NAME} DESTINATION "${PYTHON_INSTALL_DIR}"
    PATTERN "__pycache__" EXCLUDE PATTERN "*.pyc" EXCLUDE)

  foreach(folder config examples launch)
    if(IS_DIRECTORY "${PROJECT_SOURCE_DIR}/${folder}")
      install(DIRECTORY ${folder} DESTINATION share/${PROJECT_NAME}
        PATTERN "__pycache__" EXCLUDE PATTERN "*.pyc" EXCLUDE)
    endif()
  endforeach()

  if(BUILD_TESTING)
    find_package(ament_cmake_pytest REQUIRED)
    # Not from the source folder, whose launch/ and anaconda_ros/ would hide the installed packages.
    ament_add_pytest_test(pytest test TIMEOUT 1800 WORKING_DIRECTORY "${PROJECT_BINARY_DIR}"
      ENV PYTHONDONTWRITEBYTECODE=1)
  endif()
endif()

ament_export_dependencies(rosidl_default_runtime)
ament_package()
