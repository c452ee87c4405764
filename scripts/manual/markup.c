// SPDX-License-Identifier: GPL-2.0-or-later
#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "manual.h"

static void put_roff(const char *text)
{
	for (const char *c = text; *c; c++) {
		if ((c == text || c[-1] == '\n') && *c == '.')
			fputs("\\&", stdout);
		switch (*c) {
		case '\\':
			fputs("\\e", stdout);
			break;
		case '-':
			fputs("\\-", stdout);
			break;
		case '\'':
			fputs("\\(aq", stdout);
			break;
		case '~':
			fputs("\\(ti", stdout);
			break;
		case '|':
			fputs("|\\:", stdout); /* a long list of choices may break here */
			break;
		default:
			putchar(*c);
		}
	}
	putchar('\n');
}

void roff_begin(const char *name, int section, const char *summary)
{
	fputs(".TH ", stdout);
	for (const char *c = name; *c; c++)
		putchar(toupper(*c));
	printf(" %d %s \"faxboard %s\"\n.nh\n.ad l\n.SH NAME\n%s \\- ", section, FXB_RELEASE_DATE,
	       FXB_VERSION, name);
	put_roff(summary);
}

static void roff_heading(int level, const char *text)
{
	puts(level == 1 ? ".SH" : ".SS");
	put_roff(text);
}

static void roff_paragraph(const char *text)
{
	puts(".PP");
	put_roff(text);
}

static void roff_verbatim(const char *lines)
{
	puts(".PP\n.EX");
	put_roff(lines);
	puts(".EE");
}

static void roff_begin_list(const char *term_title, const char *text_title)
{
	(void)term_title;
	(void)text_title;
}

static void roff_item(const char *term, const char *text)
{
	puts(".TP\n.B");
	put_roff(term);
	put_roff(text);
}

const struct markup roff = { roff_heading, roff_paragraph, roff_verbatim, roff_begin_list,
			     roff_item };

static void put_markdown(const char *text, const char *special)
{
	for (; *text; text++)
		printf("%s%c", strchr(special, *text) ? "\\" : "", *text);
}

static void markdown_heading(int level, const char *text)
{
	printf("\n#%.*s %s\n", level, "##", text);
}

static void markdown_paragraph(const char *text)
{
	putchar('\n');
	put_markdown(text, "\\<*_");
	putchar('\n');
}

static void markdown_verbatim(const char *lines)
{
	printf("\n```\n%s\n```\n", lines);
}

static void markdown_begin_list(const char *term_title, const char *text_title)
{
	printf("\n| %s | %s |\n|---|---|\n", term_title, text_title);
}

static void markdown_item(const char *term, const char *text)
{
	fputs("| `", stdout);
	put_markdown(term, "|");
	fputs("` | ", stdout);
	put_markdown(text, "\\<*_|");
	puts(" |");
}

const struct markup markdown = { markdown_heading, markdown_paragraph, markdown_verbatim,
				 markdown_begin_list, markdown_item };
