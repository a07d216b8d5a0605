#include "support.h"

#include "base/file.h"
#include "table/reader.h"

static struct table *parse(const char *bytes, size_t count, const char *columns,
                           struct error *error)
{
    char *text = file_decode(bytes, count, "data.csv", error);
    struct table *table =
        text ? table_parse(text, &(struct table_query){.name = "data.csv", .columns = columns},
                           error)
             : NULL;
    free(text);
    return table;
}

static void expect_clean_rows(const char *bytes, size_t count, const char *columns, int skipped)
{
    struct error error;
    struct table *table = parse(bytes, count, columns, &error);
    require(table, "%s in:\n%s", error.text, bytes);
    const struct row *rows = table->rows;
    require(table->count == 2 && table_skipped(table) == skipped && rows[0].x == 0.5 &&
                rows[0].t == 1 && rows[0].u == -2.25 && rows[1].x == 1250 && rows[1].t == 2 &&
                rows[1].u == 0.003,
            "misread:\n%s", bytes);
    table_release(table);
}

TEST(files_as_people_save_them_read_alike)
{
    static const char *const files[] = {
        "x,t,u\n0.5,1,-2.25\n1250,2,0.003\n",
        "x;t;u\r\n0,5;1;-2,25\r\n1250;2;3,0E-03",
        "\xEF\xBB\xBFX\tT\tU\r0.5\t1\t−2.25\r1250\t2\t.003\r",
        "  x (mm)   t [s]   u\n  0.5  1  -2.25\n\n 1250\t2   3d-3\n",
        "\"x\",\"t\",\"u\"\n\"0,5\",\"1\",\"-2,25\"\n\"1.250,0\",\"2\",\"0,003\"\n",
        "Value,note,Time,Position\n0.003,\"a, \"\"b\"\"\nc\",2,\"1,250.0\"\n-2.25,,1,0.5\n",
        ("Position and value, by time\n,,\n# comment\nx (\xB5m),t "
         "(h),y,\n\xB5m,h,cells,\n0.5,1,-2.25,\n,,,\n% more\n1 250,2,+0.003,\n"),
        "sep=;\nx_mm;time/s;u in K\n0,5;1;-2,25\nx_mm;time/s;u in K\n1250;2;0,003\n\x1A",
        "# x t u\n5.0e-01 1.0e+00 -2.25e+00\n1.25e+03 2.0e+00 3.0e-03\n",
        "x,t,u\n10^-3 m,h,1/m2\n0.5,1,-2.25\n1250,2,0.003\n",
        "x,t,u\n-,-,-\n0.5,1,-2.25\n1250,2,0.003\n",
        "id,x,t,u\na,0.5,1,-2.25\nid,x,t,u\nb,1250,2,0.003\n",
        ",x,t,u\n0,0.5,1,-2.25\n1,1250,2,0.003\n",
    };
    for (int i = 0; i < COUNT_OF(files); i++)
        expect_clean_rows(files[i], strlen(files[i]), NULL, 0);
}

TEST(wide_encodings_read_alike)
{
    static const char text[] = "x (\xB5m),t,u\r\n0.5,1,-2.25\r\n1250,2,0.003\r\n";
    for (int variant = 0; variant < 4; variant++) {
        const int big = variant % 2, marked = variant / 2;
        char bytes[2 * sizeof text] = {0};
        bytes[big] = '\xFF';
        bytes[!big] = '\xFE';
        for (size_t i = 0; text[i]; i++)
            bytes[2 + 2 * i + (size_t)big] = text[i];
        expect_clean_rows(bytes + (marked ? 0 : 2), sizeof bytes - (marked ? 0 : 2), NULL, 0);
    }
}

TEST(columns_can_be_named_or_numbered)
{
    static const char *const cases[][2] = {
        {"hour,depth (m),T,t\n1,0.5,-2.25,9\n2,1250,0.003,9\n", "depth, hour, T"},
        {"a,0.5,1,-2.25\nb,1250,2,0.003\n", "2, 3, 4"},
        {"id,a,b,c\na,0.5,1,-2.25\nb,1250,2,0.003\n", "2, 3, 4"},
        {"x,12,24\n0.5,1,-2.25\n1250,2,0.003\n", "1, 2, 3"},
        {"a b c\n1 0.5 -2.25\n2 1250 0.003\n", "2, 1, 3"},
        {"1,0.5,-2.25\n2,1250,0.003\n", "2, 1, 3"},
        {"1,0.5,-2.25\n2,1250,0.003\n", "t, x, u"}};
    for (int i = 0; i < COUNT_OF(cases); i++)
        expect_clean_rows(cases[i][0], strlen(cases[i][0]), cases[i][1], 0);
}

TEST(missing_values_are_skipped_and_counted)
{
    static const char text[] =
        "x,t,u\n0.1,1,NA\n0.5,1,-2.25\n,1,3\n0.2,n/a,1\n0.3,1,\n0.3,1,NaN\n1250,2,0.003\n";
    expect_clean_rows(text, strlen(text), NULL, 5);
}

TEST(every_row_left_out_is_counted)
{
    static const struct {
        const char *text, *columns;
        enum skip why;
        int count;
        const char *doubt;
    } cases[] = {
        {"x,t,u\nNA,NA,NA\n0.5,1,-2.25\n1250,2,0.003\n", NULL, SKIP_MISSING, 1, NULL},
        {"# x t u\nnan 1 3\n0.5 1 -2.25\n1250 2 0.003\n", NULL, SKIP_MISSING, 1, NULL},
        {"x,t,u\n#1,1,7\n0.5,1,-2.25\n// 2,1,bad\n# 2 plates\n1250,2,0.003\n", NULL, SKIP_COMMENT,
         2, NULL},
        {"sample,x,t,u\n1,0.5,1,-2.25\n#3,1000,0.5,15.4\n4,1250,2,0.003\n", NULL, SKIP_COMMENT, 1,
         "line 3: skipped 1 row as a comment"},
        {"gel x t u\n% 9 1 1\na 0.5 1 -2.25\nb 1250 2 0.003\n", NULL, SKIP_COMMENT, 1, "line 2"},
        {"#1,9,1,NA\n2,0.5,1,-2.25\n3,1250,2,0.003\n", "2, 3, 4", SKIP_COMMENT, 1, "line 1"},
        {"x,t,u\nx=9,t=1,u=3\n0.5,1,-2.25\n1250,2,0.003\n", NULL, SKIP_TEXT, 1, "line 2"},
        {"x,t,u\nleft,1h,3C\n0.5,1,-2.25\n1250,2,0.003\n", NULL, SKIP_TEXT, 1, "line 2"},
        {"NA,1,3\n0.5,1,-2.25\n1250,2,0.003\n", "1, 2, 3", SKIP_TEXT, 1, "line 1"},
        {"a,9,1,3\nid,x,t,u\nb,0.5,1,-2.25\nc,1250,2,0.003\n", NULL, SKIP_TEXT, 1, "line 1"},
        {"x,t,u,note\n0.5,1,-2.25,\"\n9,1,3,\"\n1250,2,0.003,ok\n", NULL, SKIP_TEXT, 1,
         "line 3: skipped 1 line that may be data as part of a quoted cell"}};
    for (int i = 0; i < COUNT_OF(cases); i++) {
        struct error error;
        const char *text = cases[i].text;
        expect_clean_rows(text, strlen(text), cases[i].columns, cases[i].count);
        struct table *table = parse(text, strlen(text), cases[i].columns, &error);
        require(table && table->skipped[cases[i].why] == cases[i].count, "miscounted:\n%s", text);
        require(cases[i].doubt ? has_note(&table->doubts, cases[i].doubt) : !table->doubts.count,
                "wrong doubt of:\n%s", text);
        table_release(table);
    }
}

TEST(what_is_ambiguous_or_wrong_is_refused_with_its_line)
{
    static const char *const cases[][2] = {
        {"x,t,u\n0,5,1,2,25\n", "data.csv:2: this row has 5 fields"},
        {"x;t;u\n1;1;2\n1,250;1;2\n", "data.csv:3: '1,250' could be"},
        {"x;t;u\n0,5;1;2\n1.250;1;2\n", "data.csv:3: '1.250' could be"},
        {"x;t;u\n250;1;4\n1.250;1;11\n", "data.csv:3: '1.250' could be"},
        {"x;t;u\n1;1;-1.125\n2;1;875\n", "data.csv:2: '-1.125' could be"},
        {"x\tt\tu\n1\t600\t4\n1\t3.600\t11\n", "data.csv:3: '3.600' could be"},
        {"x|t|u\n1|1.250.000|1\n2|1|625.125\n", "data.csv:3: '625.125' could be"},
        {"x;t;u\n0,5;1;1,250,000\n2;1;625,125\n", "data.csv:3: '625,125' could be"},
        {"x,day,T (C),u\n1,1,20,3\n2,1,20,4\n", "write columns = x, day, u"},
        {"x,t,u,value\n1,1,2,3\n", "data.csv:1: more than one column could be u"},
        {"a,b,c\n1,1,2\n", "data.csv:1: the header 'a,b,c'"},
        {"\n1,1,2\n", "data.csv:2: there is no header"},
        {"x,t,conc\n1,1,2\n", "data.csv:1: the header 'x,t,conc' does not name both x and u"},
        {"x,t,u\n1,1,2\n\n2,1,abc\n", "data.csv:4: u is 'abc'"},
        {"x,t,u\n1,1,2\n#DIV/0!,1,2\n", "data.csv:3: x is '#DIV/0!'"},
        {"x,t,u\n250um,0.5h,6.05C\n1,1,2\n", "data.csv:2: '250um,0.5h,6.05C' looks like a row"},
        {"x;t;u\n~2,5 mm;noon;<0,1\n1;1;2\n", "data.csv:2: '~2,5 mm;noon;<0,1' looks like a row"},
        {"id,x,t,u\n#1,1,1,2\n#2,2,1,2\n", "all start with #"},
        {"# x t u\n1 2 3\n# t x u\n2 1 3\n", "data.csv:3: the header comes again"},
        {"x,t,u\n1,1,inf\n", "data.csv:2: u is 'inf'"},
        {"x,t,u\n1,1,1e999\n", "data.csv:2: u is"},
        {"x,t,u\n1,1,2\n1,1,\"2\n", "data.csv:3: a quote"},
        {"x t u n\n1 1 2 0\n1 2 0\n", "data.csv:3: this row has 3"},
        {"x,t,u\n1,1,NA\n", "no usable row"},
        {"x,t,u\n", "no usable row"},
        {"", "no usable row"},
        {"PK\3\4\1\1\1\1\2\2\2\2\5\6", "spreadsheet"}};
    for (int i = 0; i < COUNT_OF(cases); i++) {
        struct error error;
        require(!parse(cases[i][0], strlen(cases[i][0]), NULL, &error), "accepted:\n%s",
                cases[i][0]);
        assert_contains(error.text, cases[i][1]);
    }
}

/* NULL for a file that must raise none. */
static void expect_doubt(const char *text, const char *columns, const char *doubt)
{
    struct error error;
    struct table *table = parse(text, strlen(text), columns, &error);
    require(table, "%s in:\n%s", error.text, text);
    require(doubt ? has_note(&table->doubts, doubt) : table->doubts.count == 0, "%s in:\n%s",
            table->doubts.count ? table->doubts.items[0] : "no doubt", text);
    table_release(table);
}

TEST(numbers_that_may_be_misread_get_a_warning)
{
    static const char *const cases[][2] = {
        {"x;t;u\n1.250;1;4\n2.500;1;11\n", "line 2: '1.250' is read as a decimal"},
        {"x,t,u\n250,1,4\n1.250,1,11\n", "line 3: '1.250'"},
        {"x t u\n5 1 4\n1.250 1 11\n", "line 3: '1.250'"},
        {"x;t;u\n250;1;0.4\n1.250;1;11\n", "line 3: '1.250'"},
        {"x\tt\tu\tid\n1.125\t1\t4\t0,5\n", "line 2: '1.125'"},
        {"x,t,u,note\n1,1,2\n2,1,2,25\n", "line 2 has 3 fields and line 3 has 4"},
        {"x,t,u,note\n1,1,2\n2,1,2,blurred\n", NULL},
        {"x;t;u\n0.250;1;4\n1.250;1;11\n250;1;1\n", NULL},
        {"x;t;u\n1.125;0.5;4\n250;1;11\n", NULL},
        {"x;t;u\n1,250;0,5;4\n", NULL},
        {"x t u\n1.000 1.000 4.125\n2.000 1.000 11.250\n", NULL},
        {"x,t,u\n1,1,4.125\n2,1,5\n", NULL}};
    for (int i = 0; i < COUNT_OF(cases); i++)
        expect_doubt(cases[i][0], NULL, cases[i][1]);
}

/* Rows under a header, from one letter for each column: x, t, u and v for such numbers, n for
 * the row's number, k for a constant, g for a group's name and c for a clock time. */
static char *file_of(const char *header, const char *kinds)
{
    struct text text = {0};
    text_format(&text, "%s\n", header);
    for (int row = 0; row < 8; row++)
        for (const char *kind = kinds; *kind; kind++) {
            const int half = row / 4;
            const double numbers[] = {
                0.1 + 0.2 * (row % 4), 0.5 + half, 20.5 - row, 0.25 * row, row + 1, 2};
            if (*kind == 'g' || *kind == 'c')
                text_format(&text, *kind == 'g' ? "g%d" : "%d:30", half);
            else
                text_format(&text, "%g", numbers[strcspn("xtuvnk", (char[]){*kind, '\0'})]);
            text_add(&text, kind[1] ? "," : "\n");
        }
    return text_take(&text);
}

TEST(a_misreading_is_refused_with_a_statement_that_reads_the_file)
{
    static const char *const cases[][4] = {
        {"Obs,x,t,temp", "nxtu", "number the rows", "x, t, temp"},
        {"x,t,q,Measurement", "xtun", "number the rows", "x, t, q"},
        {"\"X\",\"depth\",\"time\",\"value\"", "nxtu", "number the rows", "depth, time, value"},
        {",X,z,value", "nnxu", "number the rows", "z, value"},
        {"location,depth,t,u", "nxtu", "number the rows", "depth, t, u"},
        {"X,Obs,depth,t,temp", "nnxtu", "; 'Obs' is taken", "depth, t, temp"},
        {"x,day,T (C),concentration", "xtvu", "of a temperature", "x, day, concentration"},
        {"x,h,t/°F,u", "xtku", "of a temperature", "x, h, u"},
        {"x,age,T,u\nmm,d,K,M", "xtvu", "of a temperature", "x, age, u"},
        {"x,T [degC],u", "xvu", "and give a time", "x, u"},
        {"x,Hours,T,u", "xtvu", "may be a temperature", "x, Hours, u"},
        {"x,y,t,temp", "xvtu", "a coordinate", "x, t, temp"},
        {"x,y,temp", "xtu", "a coordinate", "x, temp"},
        {"t,X,Y,q", "txku", "a coordinate", "X, t, q"},
        {"x,t,conc,concentration (sd)", "xtuv", "a spread", "x, t, conc"},
        {"x,t,value [std. err.],q", "xtvu", "a spread", "x, t, q"},
        {"x,t,c,u (±)", "xtuv", "a spread", "x, t, c"},
        {"x,hours,u", "xtu", "seems to hold times", "x, hours, u"},
        {"x,u,\"Elapsed, min\"", "xut", "seems to hold times", "x, 3, u"},
        {"x,time_point,u", "xtu", "seems to hold times", "x, time_point, u"},
        {"x,hour,u", "xcu", "write time_unit = h", "x, u"},
        {"x,t,u,u.1,u.2", "xtuvv", "'u.1' is not read", "x, t, u"},
        {"x,t,value,value...4", "xtuv", "a replicate", "x, t, value"},
        {"X,x,t,u", "nxtu", "could be x", "x, t, u"},
        {"x,T,t,u", "xvtu", "could be t", "x, t, u"},
        {"x,t,u (sd),u", "xtvu", "could be u", "x, t, u"}};
    for (int i = 0; i < COUNT_OF(cases); i++) {
        struct error error;
        char *text = file_of(cases[i][0], cases[i][1]);
        char *statement = string_format("columns = %s", cases[i][3]);
        require(!parse(text, strlen(text), NULL, &error), "accepted:\n%s", text);
        assert_contains(error.text, "data.csv:1: ");
        assert_contains(error.text, cases[i][2]);
        assert_contains(error.text, statement);
        struct table *table = parse(text, strlen(text), cases[i][3], &error);
        require(table && table->count == 8 && !table->doubts.count && table->rows[0].x == 0.1 &&
                    table->rows[0].u == 20.5 && (!table->has_times || table->rows[0].t == 0.5),
                "%s does not read:\n%s", statement, text);
        table_release(table);
        free(statement);
        free(text);
    }
}

TEST(a_possible_misreading_gets_a_warning_that_columns_settles)
{
    static const char *const cases[][4] = {
        {"Obs,x,t", "nxt", "number the rows", "x, t, Obs"},
        {"x,T,u", "xtu", "may be a temperature", "x, T, u"},
        {"x,t (mm),u", "xtu", "of a length", "x, t (mm), u"},
        {"x (h),t,u", "xtu", "of a time", "x (h), t, u"},
        {"x,t,u (sd)", "xtu", "a spread", "x, t, u (sd)"},
        {"x,y,temp", "xuv", "may be a coordinate", "x, y"},
        {"x,u,pH", "xuv", "could hold times", "x, u"},
        {"x,t,y,q", "xtuv", "write columns = x, t, q, or", "x, t, y"},
        {"x,t,density,temp", "xtuv", "write columns = x, t, temp, or", "x, t, density"},
        {"x,depth,t,u", "xvtu", "write columns = depth, t, u, or", "x, t, u"},
        {"x,z,t,u", "kxtu", "write columns = z, t, u, or", "x, t, u"},
        {"x,day,time,u", "xtvu", "write columns = x, day, u, or", "x, time, u"},
        {"x,h,u", "xtu", "'h' seems to hold times", "x, u"},
        {"x,vreme (s),u", "xtu", "seems to hold times", "x, u"},
        {"x,vreme,u", "xtu", "could hold times", "x, u"},
        {"x,date,u", "xcu", "write time_unit = h", "x, u"},
        {"x,t,u,u_2,u_3", "xtuvv", "'u_2' is not read", "x, t, u"},
        {"x,t,u (mM),Rep 2", "xtuv", "a replicate", "x, t, u"},
        {"x,t,u,,", "xtuvv", "column 4 is not read", "x, t, u"},
        {"x,t,u,DensSD", "xtuv", "the same sigma", "x, t, u"},
        {"x,t,variable,value", "xkgu", "filter on it", "x, t, value"}};
    for (int i = 0; i < COUNT_OF(cases); i++) {
        char *text = file_of(cases[i][0], cases[i][1]);
        expect_doubt(text, NULL, cases[i][2]);
        expect_doubt(text, cases[i][3], NULL);
        free(text);
    }
}

TEST(slips_in_the_columns_statement_get_a_warning)
{
    expect_doubt("t,x,u\n1,2,3\n", "t, x, u", "columns gives x first");
    expect_doubt("t,x,u\n1,2,3\n", "1, 2, 3", NULL);
    expect_doubt("x,day,T (K),u\n1,2,3,4\n", "x, t, u", "of a temperature");
    expect_doubt("x,day,T (K),u\n1,2,3,4\n", "x, T (K), u", NULL);
}

TEST(ordinary_files_raise_no_doubt)
{
    static const char *const cases[][2] = {{"x,t,u", "nnn"},
                                           {"X,T,U", "xtu"},
                                           {"x,T (h),u", "xtu"},
                                           {"X,Y", "nu"},
                                           {"x,y", "xu"},
                                           {"X,U,depth", "nuk"},
                                           {"x,t,u,", "xtun"},
                                           {"x,t,obs", "xtu"},
                                           {"x,t,u,temp", "xtuv"},
                                           {"x,t,density,temp", "xtuk"},
                                           {"x,t,u,replicate", "xkut"},
                                           {"Sample ID,x,t,y", "nxtu"},
                                           {"x,t,u,date", "xtuc"},
                                           {",x,t,value", "nxtu"},
                                           {"x,t,u,u_x,u0", "xtuvv"},
                                           {"x,t,u (mean ± sd),q", "xtuv"},
                                           {"x,u,signal per day", "vuu"},
                                           {"x,t,u (sd = 0.1),q", "xtuv"}};
    for (int i = 0; i < COUNT_OF(cases); i++) {
        char *text = file_of(cases[i][0], cases[i][1]);
        expect_doubt(text, NULL, NULL);
        free(text);
    }
}

TEST(rows_become_observations_in_the_order_given)
{
    static const char text[] = "x,t,u,plate\n1,2,10,a\n0,0,1,a\n0.3,1,11,a\n1,0,5,a\n1,2,12,A\n0,0,"
                               "3,a\n0,1,13,a\n9,9,9,b\n";
    const char *path = temporary_file(text, strlen(text));
    struct model *model = model_of(
        NULL, "u_t = u_xx\ninitial = data\n" NO_FLUX "data = %s\nfilter = plate = a", path);
    const struct observations *observations = &model->observations;
    assert_int_equal(observations->count, 4);
    assert_int_equal(observations->point_count, 3);
    assert_memory_equal(observations->values, ((double[]){10, 11, 12, 13}), 4 * sizeof(double));
    assert_memory_equal(observations->point, ((int[]){2, 1, 2, 0}), 4 * sizeof(int));
    double u;
    profile_evaluate(&model->equation.fields[0].profile, (double[]){0.25}, 1, &u);
    assert_near(u, 2.75, 1e-15);
    model_release(model);

    /* With a formula for `initial`, the rows at t = 0 stay, and are predicted by it. */
    struct study *study = study_of(model_of(
        NULL, "u_t = u_xx\ninitial = 7 + x\n" NO_FLUX "data = %s\nfilter = plate = a", path));
    assert_int_equal(study->model->observations.count, 7);
    assert_near(study->predictions[study->model->observations.point[3]], 8, 0);
    study_free(study);
}

RUN_TESTS(T(files_as_people_save_them_read_alike), T(wide_encodings_read_alike),
          T(columns_can_be_named_or_numbered), T(missing_values_are_skipped_and_counted),
          T(every_row_left_out_is_counted), T(what_is_ambiguous_or_wrong_is_refused_with_its_line),
          T(numbers_that_may_be_misread_get_a_warning),
          T(a_misreading_is_refused_with_a_statement_that_reads_the_file),
          T(a_possible_misreading_gets_a_warning_that_columns_settles),
          T(slips_in_the_columns_statement_get_a_warning), T(ordinary_files_raise_no_doubt),
          T(rows_become_observations_in_the_order_given))
