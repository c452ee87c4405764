# SPDX-License-Identifier: GPL-2.0-or-later
# libfaxboard(3), from faxboard.h. A comment describes the declarations under it.
# One that stands alone is a heading.

function roff(text) {
	gsub(/\\/, "\\e", text)
	gsub(/-/, "\\-", text)
	gsub(/'/, "\\(aq", text)
	while (match(text, /@[a-z_]+/))
		text = substr(text, 1, RSTART - 1) "\\fI" substr(text, RSTART + 1, RLENGTH - 1) "\\fP" \
			substr(text, RSTART + RLENGTH)
	return text
}

function flush() {
	if (comment && code)
		printf ".PP\n.B\n%s.RS\n%s.RE\n", code, comment
	else if (comment)
		printf described++ ? ".SS\n%s" : ".SH DESCRIPTION\n%s", comment
	comment = code = ""
}

NR == 1 {
	printf ".TH LIBFAXBOARD 3 %s \"faxboard %s\"\n.nh\n.ad l\n", date, version
	print ".SH NAME\nlibfaxboard \\- amateur\\-radio modems for text, packet and pictures"
	print ".SH SYNOPSIS\n.B #include <faxboard.h>"
	next
}

/^$|^#/ { flush(); next }
/^ \*$/ { comment = comment ".PP\n"; next }

/^\/\*|^ \*/ {
	gsub(/^(\/\*| \*\/?) ?| \*\/$/, "")
	if ($0 != "")
		comment = comment roff($0) "\n"
	next
}

# A prototype is filled to the width of the page, and each begins a line.
{
	indent = /^\t[A-Z]/ ? "\\ \\ \\ \\ " : ""
	sub(/^[ \t]+/, "")
	code = code (code ? ".B\n" : "") indent roff($0) "\n" (/[;{]$/ || indent ? ".br\n" : "")
}

END {
	print ".SH EXAMPLES\nSee docs/examples/decode.c and docs/library.md, with the manual of faxboard."
	print ".SH SEE ALSO\n.BR fxb\\-decode (1),\n.BR fxb\\-encode (1)"
}
