/* `luge check`: reports a program's errors without building or running it. */
#include "cli/commands.h"
#include "cli/load.h"
#include "cli/request.h"

static int check(const luge_request *request)
{
    const luge_module *module = luge_load_externs(request->arena, request->file);
    luge_libraries libraries = luge_requested_libraries(request);
    return module != NULL && luge_externs_exist(module, &libraries) ? LUGE_EXIT_SUCCESS
                                                                    : LUGE_EXIT_FAILURE;
}

int luge_check_command(int argc, char **argv)
{
    return luge_serve_request(argc, argv, 0, check);
}
