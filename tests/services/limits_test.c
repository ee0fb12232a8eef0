/* The machine's limits. Control groups are mocked by files in a temporary folder. */
#include "runtime/machine.h"
#include "runtime/process/cgroup.h"
#include "tests/services/unit.h"

#include <ftw.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

static const luge_cgroup_paths MOCK = {"membership", "."};

static int enter_folder(void **folder)
{
    *folder = strdup("/tmp/luge-cgroups-XXXXXX");
    return *folder == NULL || mkdtemp(*folder) == NULL || chdir(*folder) != 0;
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    (void)status;
    (void)kind;
    (void)place;
    return remove(path);
}

static int remove_folder(void **folder)
{
    int result = nftw(*folder, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
    free(*folder);
    return result;
}

static void put(const char *path, const char *text)
{
    FILE *file = fopen(path, "w");
    if (file == NULL) {
        fail_msg("cannot write %s", path);
        return;
    }
    fprintf(file, "%s\n", text);
    fclose(file);
}

TEST(without_groups_there_is_no_limit)
{
    assert_int_equal(luge_cgroup_memory_bytes(&MOCK), SIZE_MAX);
    assert_int_equal(luge_cgroup_cores(&MOCK), SIZE_MAX);
}

TEST(version_2_takes_the_lowest_limit_above_the_process)
{
    mkdir("a", S_IRWXU);
    mkdir("a/b:c", S_IRWXU);
    put("membership", "0::/a/b:c");
    put("memory.max", "9000");
    put("a/memory.max", "5000");
    put("a/b:c/memory.max", "max");
    put("a/cpu.max", "max 100000");
    put("a/b:c/cpu.max", "250000 100000");
    assert_int_equal(luge_cgroup_memory_bytes(&MOCK), 5000);
    assert_int_equal(luge_cgroup_cores(&MOCK), 3);
}

TEST(version_1_is_found_in_a_container)
{
    mkdir("memory", S_IRWXU);
    mkdir("cpu", S_IRWXU);
    put("membership", "0::/\n5:cpuset:/other\n4:cpuacct,cpu:/box/1\n3:memory:/box/1");
    put("memory/memory.limit_in_bytes", "7000");
    put("cpu/cpu.cfs_period_us", "100000");
    put("cpu/cpu.cfs_quota_us", "-1");
    assert_int_equal(luge_cgroup_memory_bytes(&MOCK), 7000);
    assert_int_equal(luge_cgroup_cores(&MOCK), SIZE_MAX);
    put("cpu/cpu.cfs_quota_us", "200000");
    assert_int_equal(luge_cgroup_cores(&MOCK), 2);
}

TEST(the_cores_follow_the_affinity_mask)
{
    cpu_set_t mask;
    CPU_ZERO(&mask);
    CPU_SET((size_t)sched_getcpu(), &mask);
    assert_int_equal(sched_setaffinity(0, sizeof mask, &mask), 0);
    assert_int_equal(luge_machine_cores(), 1);
}

#define IN_A_FOLDER(test) cmocka_unit_test_setup_teardown(test, enter_folder, remove_folder)

int main(void)
{
    const struct CMUnitTest tests[] = {
        IN_A_FOLDER(without_groups_there_is_no_limit),
        IN_A_FOLDER(version_2_takes_the_lowest_limit_above_the_process),
        IN_A_FOLDER(version_1_is_found_in_a_container),
        cmocka_unit_test(the_cores_follow_the_affinity_mask),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
