// SPDX-License-Identifier: GPL-2.0-or-later
#include "ui/display.h"

#include <curses.h>
#include <langinfo.h>
#include <locale.h>
#include <stdlib.h>
#include <string.h>
#include <termios.h>
#include <unistd.h>

#include "base/util.h"
#include "ui/mouse.h"

#define DEFAULT_COLOR (-1)
#define BASIC_COLOURS 8
#define BASIC_HEATS 5 /* that rise in brightness among those */
#define FAINTEST_HEAT 5 /* noise and skirts stay below this level */

/* Colour pairs: the styles, then every two heats, then every two greys. */
#define STYLE_PAIR(style) (1 + (style))
#define HEAT_PAIR(hot, cold) (STYLE_PAIR(STYLE_BAR) + 1 + (hot) * ((hot) + 1) / 2 + (cold))
#define GREYS 13
#define GREY_PAIR(upper, lower) (HEAT_PAIR(HEAT_LEVELS, 0) + (upper)*GREYS + (lower))

/* Curses has one terminal, and so has this. */
static struct {
	SCREEN *terminal;
	FILE *keyboard;
	enum repertoire repertoire;
	bool colour;
	bool palette; /* xterm's 256 colours */
	int heats; /* colours for a waterfall, or 0 */
	bool mouse_wanted;
	bool mouse_on;
} display;

static const struct look {
	attr_t without_colour;
	attr_t with_colour;
	short foreground;
	short background;
} looks[] = {
	[STYLE_PLAIN] = { A_NORMAL, A_NORMAL, DEFAULT_COLOR, DEFAULT_COLOR },
	[STYLE_FAINT] = { A_NORMAL, A_NORMAL, COLOR_CYAN, DEFAULT_COLOR },
	[STYLE_STRONG] = { A_BOLD, A_BOLD, DEFAULT_COLOR, DEFAULT_COLOR },
	[STYLE_SENT] = { A_BOLD, A_BOLD, COLOR_RED, DEFAULT_COLOR },
	[STYLE_NOTICE] = { A_UNDERLINE, A_NORMAL, COLOR_YELLOW, DEFAULT_COLOR },
	[STYLE_GOOD] = { A_BOLD, A_BOLD, COLOR_GREEN, DEFAULT_COLOR },
	[STYLE_WARNING] = { A_BOLD, A_BOLD, COLOR_YELLOW, DEFAULT_COLOR },
	[STYLE_ALERT] = { A_BOLD, A_BOLD, COLOR_WHITE, COLOR_RED },
	[STYLE_BAR] = { A_REVERSE, A_NORMAL, COLOR_BLACK, COLOR_CYAN },
};

static void define_heats(const short *colours, int count)
{
	if (COLORS < BASIC_COLOURS || COLOR_PAIRS < HEAT_PAIR(count, 0))
		return;
	display.heats = count;
	for (int hot = 0; hot < count; hot++)
		for (int cold = 0; cold <= hot; cold++)
			init_pair(HEAT_PAIR(hot, cold), colours[hot], colours[cold]);
}

static void define_palette(void)
{
	static const short heats[HEAT_LEVELS] = {
		16, 17, 18, 19, 26, 32, 37, 71, 148, 220, 208, 196
	};
	static const short greys[GREYS] = { 16,	 233, 235, 237, 240, 242, 244,
					    246, 248, 250, 252, 254, 231 };

	define_heats(heats, HEAT_LEVELS);
	for (int upper = 0; upper < GREYS; upper++)
		for (int lower = 0; lower < GREYS; lower++)
			init_pair(GREY_PAIR(upper, lower), greys[upper], greys[lower]);
}

static void start_colour(void)
{
	static const short basic_heats[BASIC_HEATS] = { COLOR_BLACK, COLOR_BLUE, COLOR_GREEN,
							COLOR_CYAN, COLOR_WHITE };
	const char *no_colour = getenv("NO_COLOR");

	if ((no_colour && *no_colour) || !has_colors() || start_color() == ERR ||
	    use_default_colors() == ERR)
		return;
	display.colour = true;
	for (size_t style = 0; style < ARRAY_SIZE(looks); style++)
		init_pair(STYLE_PAIR(style), looks[style].foreground, looks[style].background);

	display.palette = COLORS == 256 && COLOR_PAIRS >= GREY_PAIR(GREYS, 0);
	if (display.palette)
		define_palette();
	else if (display.repertoire != REPERTOIRE_ASCII)
		define_heats(basic_heats, BASIC_HEATS);
}

static enum repertoire find_repertoire(void)
{
	if (strcmp(nl_langinfo(CODESET), "UTF-8") != 0 || !strncmp(termname(), "vt", 2))
		return REPERTOIRE_ASCII;
	return strncmp(termname(), "linux", strlen("linux")) ? REPERTOIRE_UNICODE :
							       REPERTOIRE_CONSOLE;
}

int display_open(struct error *err)
{
	const char *name = getenv("TERM");

	if (isatty(STDOUT_FILENO))
		display.keyboard = isatty(STDIN_FILENO) ? stdin : fopen("/dev/tty", "re");
	if (!display.keyboard)
		return fail(err, "this command needs a terminal: run it in one (with ssh, add -t)");

	/* The other categories would put commas into numbers. */
	setlocale(LC_CTYPE, "");
	display.terminal = newterm(NULL, stdout, display.keyboard);
	if (!display.terminal || !tigetstr("cup"))
		return fail(err, "cannot draw on a terminal of type \"%s\": try TERM=vt100",
			    name ? name : "");

	raw();
	noecho();
	nonl();
	typeahead(-1);
	display.repertoire = find_repertoire();
	start_colour();
	return 0;
}

static void report_mouse(bool on)
{
	if (on == display.mouse_on)
		return;
	display.mouse_on = on;
	fputs(on ? MOUSE_REPORTS_ON : MOUSE_REPORTS_OFF, stdout);
	fflush(stdout);
}

void display_want_mouse(bool wanted)
{
	display.mouse_wanted = wanted && tigetstr("kmous");
}

void display_let_keys_signal(bool wanted)
{
	struct termios modes;

	if (tcgetattr(display_keyboard_fd(), &modes))
		return;
	modes.c_lflag = wanted ? modes.c_lflag | ISIG : modes.c_lflag & ~(tcflag_t)ISIG;
	modes.c_cc[VSUSP] = _POSIX_VDISABLE; /* nothing would act on that meanwhile */
	tcsetattr(display_keyboard_fd(), TCSANOW, &modes);
}

void display_close(void)
{
	if (display.terminal) {
		display_leave();
		delscreen(display.terminal);
	}
	if (display.keyboard && display.keyboard != stdin)
		fclose(display.keyboard);
	memset(&display, 0, sizeof(display));
}

int display_keyboard_fd(void)
{
	return fileno(display.keyboard);
}

enum repertoire display_repertoire(void)
{
	return display.repertoire;
}

struct area display_begin(void)
{
	erase();
	leaveok(stdscr, true);
	return (struct area){ .rows = LINES, .columns = COLS };
}

void display_end(void)
{
	curs_set(!is_leaveok(stdscr));
	refresh();
	report_mouse(display.mouse_wanted);
}

void display_forget(void)
{
	clearok(curscr, true);
}

void display_leave(void)
{
	report_mouse(false);
	endwin();
}

/* Leaves curses' own position alone, which is where the cursor will show. */
static void put_cell(int row, int column, attr_t attributes, short pair, uint32_t code)
{
	const wchar_t text[] = { (wchar_t)code, 0 };
	int cursor_row = getcury(stdscr);
	int cursor_column = getcurx(stdscr);
	cchar_t cell;

	setcchar(&cell, text, attributes, pair, NULL);
	mvadd_wchnstr(row, column, &cell, 1);
	move(cursor_row, cursor_column);
}

void display_put(int row, int column, enum style style, uint32_t code)
{
	if (display.colour)
		put_cell(row, column, looks[style].with_colour, STYLE_PAIR(style), code);
	else
		put_cell(row, column, looks[style].without_colour, 0, code);
}

void display_show_cursor(int row, int column)
{
	leaveok(stdscr, false);
	move(row, column);
}

static short heat_pair(int hot, int cold)
{
	static const int basic[HEAT_LEVELS] = { 0, 0, 0, 1, 1, 2, 2, 3, 3, 3, 4, 4 };

	return display.palette ? HEAT_PAIR(hot, cold) : HEAT_PAIR(basic[hot], basic[cold]);
}

/* The ink is the hotter half, so the shapes still show signals to those who see no colour. */
bool display_put_heats(int row, int column, int upper, int lower)
{
	static const char marks[HEAT_LEVELS + 1] = "    .:-=+*##";
	int hot = MAX(upper, lower), cold = MIN(upper, lower);
	uint32_t block = upper == lower ? U'█' : upper > lower ? U'▀' : U'▄';

	if (!display.heats)
		return false;
	if (display.repertoire == REPERTOIRE_ASCII)
		put_cell(row, column, A_NORMAL, heat_pair(MIN(hot + 2, HEAT_LEVELS - 1), hot),
			 marks[hot]);
	else if (hot < FAINTEST_HEAT)
		put_cell(row, column, A_NORMAL, heat_pair(hot, (hot + cold) / 2), ' ');
	else
		put_cell(row, column, A_NORMAL, heat_pair(hot, cold), block);
	return true;
}

static int nearest_grey(uint8_t value)
{
	return (value * (GREYS - 1) + UINT8_MAX / 2) / UINT8_MAX;
}

bool display_put_greys(int row, int column, uint8_t upper, uint8_t lower)
{
	if (!display.palette || display.repertoire == REPERTOIRE_ASCII)
		return false;
	put_cell(row, column, A_NORMAL, GREY_PAIR(nearest_grey(upper), nearest_grey(lower)), U'▀');
	return true;
}
