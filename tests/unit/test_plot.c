#include "support.h"

#include "plot/export.h"
#include "plot/scale.h"

#include <float.h>

static struct figure figure_of(const double *values, int count)
{
    struct figure figure = figure_new("test", "test");
    for (enum series_kind kind = SERIES_LINE; kind < SERIES_FIELD; kind++)
        figure_add_xy(&figure, (struct series){.kind = kind, .glyph = U'•'}, "series", values,
                      values, count);
    return figure;
}

static void check_ticks(const struct scale *scale, int most)
{
    const struct ticks ticks = scale_ticks(scale, most);
    require(ticks.count <= most && (ticks.count >= 2 || most < 2), "%d ticks of %d from %g to %g",
            ticks.count, most, scale->low, scale->high);
    for (int i = 0; i < ticks.count; i++) {
        assert_near(scale_place(scale, strtod(ticks.label[i].text, NULL)), ticks.place[i], 1e-3);
        for (int j = 0; j < i; j++)
            assert_string_not_equal(ticks.label[i].text, ticks.label[j].text);
    }
}

TEST(ticks_are_distinct_and_true_at_any_scale)
{
    gsl_rng *rng = random_stream(1, RANDOM_NOISE, 0);
    for (int trial = 0; trial < 20000; trial++) {
        const double low = (gsl_rng_uniform(rng) - 0.3) * pow(10, 60 * gsl_rng_uniform(rng) - 30);
        struct figure figure =
            figure_of((double[]){low, low + fabs(low) * pow(10, 3 - 20 * gsl_rng_uniform(rng))}, 2);
        figure.y.log = trial % 3 == 0;
        const struct scale scale = scale_of(&figure, ALONG_Y);
        check_ticks(&scale, 1 + trial % 11);
        figure_free(&figure);
    }
    gsl_rng_free(rng);
}

static char *drawn(const struct figure *figure, int width, int height, enum charset charset)
{
    struct canvas canvas =
        canvas_new(width + 2, height + 2, (struct display){charset, PALETTE_NONE});
    figure_draw(&canvas, (struct rect){1, 1, width, height}, figure);
    for (int y = 0; y < canvas.height; y++)
        for (int x = 0; x < canvas.width; x++) {
            const uint32_t code = canvas_at(&canvas, x, y)->code;
            require(code == ' ' || rect_contains((struct rect){1, 1, width, height}, x, y),
                    "drawn outside %dx%d at %d, %d", width, height, x, y);
            require(charset == CHARSET_UNICODE || (code >= ' ' && code < 0x7F && code != '?'),
                    "U+%X in ASCII", code);
        }
    struct text text = {0};
    canvas_write(&text, &canvas);
    canvas_free(&canvas);
    return text_take(&text);
}

TEST(plots_cope_with_any_values_at_any_size)
{
    const double cases[][3] = {{1, 1, 1},
                               {0, 0, 0},
                               {1, 1 + DBL_EPSILON, 1},
                               {NAN, NAN, NAN},
                               {0, NAN, 1},
                               {-INFINITY, 0, INFINITY},
                               {-DBL_MAX, 0, DBL_MAX},
                               {DBL_TRUE_MIN, 0, DBL_MIN},
                               {1e-300, 1, 1e300}};
    for (int n = 0; n < 2 * COUNT_OF(cases); n++) {
        struct sheet sheet = {0};
        struct figure *figure = sheet_add(&sheet, figure_of(cases[n / 2], 3), (struct rect){0});
        figure->x.log = figure->y.log = n % 2;
        for (int size = 0; size < 40; size++) {
            char *text = drawn(figure, 2 * size, size / 2, (enum charset)(size % 2));
            assert_null(strstr(text, "nan"));
            free(text);
        }
        struct text svg = {0};
        export_svg(&svg, &sheet, "");
        require(!strstr(svg.data, "nan") && !strstr(svg.data, "inf"), "%s", svg.data);
        text_free(&svg);
        sheet_free(&sheet);
    }
}

TEST(a_line_and_its_axes_land_where_they_should)
{
    struct figure figure = figure_new("test", "σ");
    figure.x = figure.y = (struct axis){.high = 1};
    figure_add_xy(&figure, (struct series){0}, "up", (double[]){0, 1}, (double[]){0, 1}, 2);
    char *text = drawn(&figure, 20, 6, CHARSET_ASCII);
    assert_string_equal(text, "\n"
                              " + sigma ---- ** up +\n"
                              " |  1+          ****|\n"
                              " |0.5+    *******   |\n"
                              " |  0+****          |\n"
                              " |    0     0.5    1|\n"
                              " +------------------+\n"
                              "\n");
    free(text);
    figure_free(&figure);
}

TEST(a_label_is_drawn_only_inside_its_plot)
{
    const double places[][2] = {{0.5, 0.5}, {0.5, 1.1}, {0.5, -0.1}, {NAN, 0.5}, {0.5, NAN}};
    for (int i = 0; i < COUNT_OF(places); i++) {
        struct figure figure = figure_new("test", "test");
        figure.x = figure.y = (struct axis){.high = 1};
        figure_add_xy(&figure, (struct series){.kind = SERIES_TEXT}, "label", &places[i][0],
                      &places[i][1], 1);
        char *text = drawn(&figure, 40, 14, CHARSET_ASCII);
        require((strstr(text, "label") != NULL) == (i == 0), "place %d: %s", i, text);
        free(text);
        figure_free(&figure);
    }
}

TEST(a_title_loses_its_blanks_before_its_digits)
{
    struct figure figure = figure_new("test", "a = 1.234 ± 0.056");
    char *text = drawn(&figure, 18, 5, CHARSET_UNICODE);
    assert_contains(text, "a=1.234±0.056");
    free(text);
    figure_free(&figure);
}

static int numbers_in_last_row(char *picture)
{
    char *rows[64];
    int count = 0, numbers = 0;
    for (char *rest = picture; count < COUNT_OF(rows) && (rows[count] = strsep(&rest, "\n"));)
        count++;
    /* Below it are the frame, the margin and the end of the text. */
    for (char *word, *end, *rest = count >= 4 ? rows[count - 4] : NULL;
         (word = strsep(&rest, " |"));)
        numbers += *word && isfinite(strtod(word, &end)) && !*end;
    return numbers;
}

TEST(a_narrow_plot_keeps_two_ticks_beside_the_name_of_its_axis)
{
    static const char *const names[] = {"", "r", "kappa", "Depth below the bed (m)"};
    gsl_rng *rng = random_stream(1, RANDOM_NOISE, 0);
    for (int trial = 0; trial < 4000; trial++) {
        const double low = 10 * gsl_rng_uniform(rng) - 2,
                     high = low + 0.5 + 5 * gsl_rng_uniform(rng);
        struct figure figure = figure_new("test", "test");
        figure_add_xy(&figure, (struct series){.unlisted = true}, "", (double[]){low, high},
                      (double[]){0, 1}, 2);
        axis_label(&figure.x, names[trial % 4]);
        char *picture = drawn(&figure, 32 + trial / 4 % 20, 8, CHARSET_ASCII);
        char *copy = string_copy(picture);
        require(numbers_in_last_row(copy) >= 2, "%s", picture);
        require(strstr(picture, trial % 4 == 3 ? "Depth" : names[trial % 4]), "%s", picture);
        free(copy);
        free(picture);
        figure_free(&figure);
    }
    gsl_rng_free(rng);
}

TEST(a_title_counts_the_plots_left_out_as_fully_as_it_can)
{
    static const struct {
        int width;
        const char *title;
    } cases[] = {{30, " p(a4) · 4 more: press > ─"}, {22, " p(a4) · 4 more ─"}, {14, " p(a4) ─"}};
    struct figure figure = figure_new("test", "p(a4)");
    figure.hidden = 4;
    figure.key = '>';
    for (int i = 0; i < COUNT_OF(cases); i++) {
        char *picture = drawn(&figure, cases[i].width, 4, CHARSET_UNICODE);
        require(strstr(picture, cases[i].title), "%s", picture);
        free(picture);
    }
}

TEST(the_ticks_of_a_field_are_as_many_rows_apart)
{
    for (int height = 8; height < 40; height++) {
        struct figure figure = figure_new("test", "field");
        figure.x = figure.y = (struct axis){.high = 1};
        struct series *field =
            figure_add(&figure, (struct series){.kind = SERIES_FIELD, .columns = 2}, "u", 4);
        doubles_copy(field->x, (double[]){0, 1, 0, 1}, 4);
        doubles_copy(field->y, (double[]){0, 0, 1, 1}, 4);
        char *text = drawn(&figure, 60, height, CHARSET_UNICODE), *rest = NULL;
        int row = 0, last = 0, gap = 0;
        for (char *line = strtok_r(text, "\n", &rest); line; line = strtok_r(NULL, "\n", &rest)) {
            row++;
            if (!strstr(line, "┤"))
                continue;
            require(!gap || row - last == gap, "uneven at a height of %d", height);
            gap = last ? row - last : 0;
            last = row;
        }
        assert_true(gap > 0);
        free(text);
        figure_free(&figure);
    }
}

TEST(a_steep_band_fills_the_rows_that_it_crosses)
{
    struct figure figure = figure_new("test", "band");
    figure.x = figure.y = (struct axis){.high = 1};
    struct series *band = figure_add(&figure, (struct series){.kind = SERIES_BAND}, "", 4);
    doubles_copy(band->x, (double[]){0, 0.4, 0.6, 1}, 4);
    doubles_copy(band->y, (double[]){0, 0, 0.99, 0.99}, 4);
    doubles_copy(band->upper, (double[]){0.01, 0.01, 1, 1}, 4);
    char *text = drawn(&figure, 30, 14, CHARSET_UNICODE), *rest = NULL;
    int filled = 0;
    for (char *line = strtok_r(text, "\n", &rest); line; line = strtok_r(NULL, "\n", &rest))
        filled += strstr(line, "│") && strstr(line, "░");
    assert_int_equal(filled, 11); /* all but the frame and the ticks' row */
    free(text);
    figure_free(&figure);
}

TEST(text_is_made_safe_and_fits)
{
    struct canvas canvas = canvas_new(8, 2, (struct display){CHARSET_UNICODE, PALETTE_NONE});
    canvas_text(&canvas, 0, 0, 8, STYLE(INK_PLAIN), "\033[2J\xC2\x9B\a");
    canvas_text(&canvas, 0, 1, 6, STYLE(INK_PLAIN), "熱方程式");
    struct text text = {0};
    canvas_write(&text, &canvas);
    assert_string_equal(text.data, "?[2J??\n熱方…\n");
    text_free(&text);
    canvas_free(&canvas);
}

TEST(a_title_stays_text_in_exports)
{
    struct sheet sheet = {0};
    figure_add_rule(sheet_add(&sheet, figure_new("test", "=1+\"2\""), (struct rect){0}),
                    (struct series){.kind = SERIES_LEVEL}, "@b", 2);
    struct text svg = {0}, csv = {0};
    export_svg(&svg, &sheet, "</text><script>&");
    export_csv(&csv, &sheet, "a,=cmd()");
    assert_contains(svg.data, ">&lt;/text&gt;&lt;script&gt;&amp;</text>");
    assert_string_equal(
        csv.data,
        "# title = \"a,\\x3dcmd()\"\nfigure,series,x,y,z\n\"'=1+\"\"2\"\"\",\"'@b\",,2,\n");
    text_free(&svg);
    text_free(&csv);
    sheet_free(&sheet);
}

RUN_TESTS(T(ticks_are_distinct_and_true_at_any_scale), T(plots_cope_with_any_values_at_any_size),
          T(a_line_and_its_axes_land_where_they_should), T(a_label_is_drawn_only_inside_its_plot),
          T(a_title_loses_its_blanks_before_its_digits),
          T(a_narrow_plot_keeps_two_ticks_beside_the_name_of_its_axis),
          T(a_title_counts_the_plots_left_out_as_fully_as_it_can),
          T(the_ticks_of_a_field_are_as_many_rows_apart),
          T(a_steep_band_fills_the_rows_that_it_crosses), T(text_is_made_safe_and_fits),
          T(a_title_stays_text_in_exports))
