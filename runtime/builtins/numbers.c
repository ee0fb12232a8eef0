#include "runtime/builtins/builtins.h"

#include <math.h>

double luge_builtin_fabs(double x)
{
    return fabs(x);
}

double luge_builtin_sqrt(double x)
{
    return sqrt(x);
}

double luge_builtin_floor(double x)
{
    return floor(x);
}

double luge_builtin_ceil(double x)
{
    return ceil(x);
}

double luge_builtin_sin(double x)
{
    return sin(x);
}

double luge_builtin_cos(double x)
{
    return cos(x);
}

double luge_builtin_exp(double x)
{
    return exp(x);
}

double luge_builtin_log(double x)
{
    return log(x);
}

double luge_builtin_pow(double x, double y)
{
    return pow(x, y);
}
