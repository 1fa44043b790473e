/* A recursive descent parser: one function a rule, from the loosest binding to the tightest. */
#include "expr/parse.h"

#include "base/utf8.h"
#include "expr/diagnose.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

static const char *const function_names[] = {"exp", "log",  "ln",  "sqrt", "abs",  "sin",
                                             "cos", "tanh", "min", "max",  "close"};
static const es_op function_ops[] = {ES_OP_EXP, ES_OP_LOG, ES_OP_LOG,  ES_OP_SQRT,
                                     ES_OP_ABS, ES_OP_SIN, ES_OP_COS,  ES_OP_TANH,
                                     ES_OP_MIN, ES_OP_MAX, ES_OP_CLOSE};
static const char *const constant_names[] = {"pi", "false", "true"};
enum { FUNCTIONS = sizeof function_ops / sizeof *function_ops, CONSTANTS = 3 };

typedef es_status (*rule)(es_parser *p, es_value *value);
static es_status parse_or(es_parser *p, es_value *value);
static es_status parse_signed(es_parser *p, es_value *value);

static void advance(es_parser *p)
{
    p->last = p->token;
    p->token = es_token_scan(p->last.end, !p->in_arguments);
    size_t odd = p->scope->odd_name ? p->scope->odd_name(p->scope->context, p->token.start) : 0;
    if (odd)
        p->token = (es_token){ES_TOKEN_NAME, p->token.start, p->token.start + odd, 0, NULL};
}

static bool match(es_parser *p, es_token_kind kind)
{
    if (p->token.kind != kind)
        return false;
    advance(p);
    return true;
}

es_status es_parser_expect(es_parser *parser, es_token_kind kind, const char *what)
{
    if (match(parser, kind))
        return ES_OK;
    es_diagnose_unexpected(parser, what);
    return ES_ERR_INPUT;
}

es_status es_parser_word(es_parser *parser, const char *what, es_word *word)
{
    word->at = parser->token.start;
    (void)snprintf(word->text, sizeof word->text, "%.*s", (int)(parser->token.end - word->at),
                   word->at);
    return es_parser_expect(parser, ES_TOKEN_NAME, what);
}

static es_status require(es_parser *p, const char *at, es_value value, es_type type)
{
    if (type == ES_EITHER || value.type == type)
        return ES_OK;
    if (type == ES_NUMBER)
        return es_parser_fail(p, at, "expected a number, but this is a condition");
    if (p->token.kind != ES_TOKEN_END && p->token.kind != ES_TOKEN_CLOSE &&
        p->token.kind != ES_TOKEN_AND && p->token.kind != ES_TOKEN_OR)
        return es_parser_expect(p, ES_TOKEN_LT, "a comparison");
    return es_parser_fail(p, at,
                          "expected a condition, but this is a number; compare it with "
                          "something, as in x > 0");
}

/* Every recursion passes through here, so that its depth is bounded. */
static es_status descend(es_parser *p, rule parse, es_type type, es_value *value)
{
    const char *at = p->token.start;
    if (p->scope->depth >= ES_MAX_NESTING)
        return es_parser_fail(p, at, "brackets and definitions nest more than %d deep",
                              ES_MAX_NESTING);
    p->scope->depth++;
    es_status status = parse(p, value);
    p->scope->depth--;
    return status == ES_OK ? require(p, at, *value, type) : status;
}

es_status es_parser_formula(es_parser *parser, es_type type, es_value *value)
{
    return descend(parser, parse_or, type, value);
}

static void combine(es_parser *p, es_op op, es_value *left, es_value right)
{
    left->node = es_binary(p->scope->graph, op, left->node, right.node);
}

/* arguments = formula ("," formula)*    only min and max take more than two */
static es_status parse_arguments(es_parser *p, es_op op, es_value *value)
{
    ES_TRY(es_parser_formula(p, ES_NUMBER, value));
    if (es_op_arity(op) == 1) {
        value->node = es_unary(p->scope->graph, op, value->node);
        return ES_OK;
    }
    const char *between_digits = NULL;
    bool spaced = false;
    do {
        const char *comma = p->token.start;
        ES_TRY(es_parser_expect(p, ES_TOKEN_COMMA, "',' and a second argument"));
        if (*comma == ',' && es_is_digit(comma[-1]) && es_is_digit(comma[1]))
            between_digits = comma;
        spaced |= *comma == ';' || comma[1] == ' ';
        es_value next;
        ES_TRY(es_parser_formula(p, ES_NUMBER, &next));
        combine(p, op, value, next);
    } while (op != ES_OP_CLOSE && p->token.kind == ES_TOKEN_COMMA);
    if (between_digits && spaced)
        return es_parser_fail(p, between_digits,
                              "this comma could mark decimals or separate "
                              "arguments; write a decimal point, or put a space after the comma");
    value->type = op == ES_OP_CLOSE ? ES_CONDITION : ES_NUMBER;
    return ES_OK;
}

/* call = name "(" arguments ")"    leaves ES_NO_NODE if the name is no function */
static es_status parse_call(es_parser *p, const es_word *name, es_value *value)
{
    if (p->scope->call)
        ES_TRY(p->scope->call(p, name, value));
    int found = es_name_find(function_names, FUNCTIONS, name->text);
    if (value->node != ES_NO_NODE || found < 0)
        return ES_OK;
    es_op op = function_ops[found];
    if (es_op_arity(op) == 1 && es_scope_declares(p->scope, name->text))
        return ES_OK;
    p->in_arguments = es_op_arity(op) == 2;
    advance(p);
    ES_TRY(parse_arguments(p, op, value));
    return es_parser_expect(p, ES_TOKEN_CLOSE, "')'");
}

/* An exact spelling comes before one that is only alike, and the scope before the built-in names.
 */
static es_status resolve(es_parser *p, const es_word *name, es_value *value)
{
    for (int alike = 0; alike <= 1; alike++) {
        if (p->scope->name)
            ES_TRY(p->scope->name(p, name, alike, value));
        if (value->node != ES_NO_NODE)
            return ES_OK;
        int found = (alike ? es_name_find : es_name_exact)(constant_names, CONSTANTS, name->text);
        if (found >= 0) {
            *value = found == 0 ? (es_value){es_constant(p->scope->graph, M_PI), ES_NUMBER}
                                : (es_value){found == 1 ? ES_ZERO : ES_ONE, ES_CONDITION};
            return ES_OK;
        }
    }
    if (es_name_exact(function_names, FUNCTIONS, name->text) >= 0)
        return es_parser_fail(p, name->at, "'%s' is a function; write %s(...)", name->text,
                              name->text);
    bool function = p->token.kind == ES_TOKEN_OPEN;
    es_diagnose_unknown(p, name, function ? function_names : constant_names,
                        function ? FUNCTIONS : 0);
    return ES_ERR_INPUT;
}

static es_status parse_name(es_parser *p, es_value *value)
{
    es_word name;
    ES_TRY(es_parser_word(p, "a number, a name or '('", &name));
    if (p->token.kind == ES_TOKEN_OPEN) {
        bool outer = p->in_arguments;
        ES_TRY(parse_call(p, &name, value));
        p->in_arguments = outer;
    }
    return value->node == ES_NO_NODE ? resolve(p, &name, value) : ES_OK;
}

/* primary = number | "(" formula ")" | "√" primary | call | name */
static es_status parse_primary(es_parser *p, es_value *value)
{
    *value = (es_value){ES_NO_NODE, ES_NUMBER};
    if (match(p, ES_TOKEN_NUMBER)) {
        value->node = es_constant(p->scope->graph, p->last.value);
        return ES_OK;
    }
    if (match(p, ES_TOKEN_ROOT)) {
        ES_TRY(descend(p, parse_primary, ES_NUMBER, value));
        value->node = es_unary(p->scope->graph, ES_OP_SQRT, value->node);
        return ES_OK;
    }
    if (!match(p, ES_TOKEN_OPEN))
        return parse_name(p, value);
    const char *closer = *p->last.start == '(' ? "')'" : *p->last.start == '[' ? "']'" : "'}'";
    ES_TRY(es_parser_formula(p, ES_EITHER, value));
    if (*p->token.start == closer[1] && match(p, ES_TOKEN_CLOSE))
        return ES_OK;
    es_diagnose_unexpected(p, closer);
    return ES_ERR_INPUT;
}

/* power = primary (superscript | "^" signed)?    so a^b^c is a^(b^c) and -a^2 is -(a^2) */
static es_status parse_power(es_parser *p, es_value *value)
{
    const char *at = p->token.start;
    ES_TRY(parse_primary(p, value));
    es_value exponent = {ES_ONE, ES_NUMBER};
    if (match(p, ES_TOKEN_SUPERSCRIPT))
        exponent.node = es_constant(p->scope->graph, p->last.value);
    else if (match(p, ES_TOKEN_POWER))
        ES_TRY(descend(p, parse_signed, ES_NUMBER, &exponent));
    else
        return ES_OK;
    ES_TRY(require(p, at, *value, ES_NUMBER));
    combine(p, ES_OP_POW, value, exponent);
    return ES_OK;
}

/* signed = ("+" | "-") signed | power */
static es_status parse_signed(es_parser *p, es_value *value)
{
    bool minus = match(p, ES_TOKEN_MINUS);
    if (!minus && !match(p, ES_TOKEN_PLUS))
        return parse_power(p, value);
    ES_TRY(descend(p, parse_signed, ES_NUMBER, value));
    if (minus)
        value->node = es_unary(p->scope->graph, ES_OP_NEG, value->node);
    return ES_OK;
}

/* One level of operators that group from the left. */
typedef struct {
    rule operand;
    es_type type;
    es_token_kind signs[2];
    es_op ops[2];
} level;

/* AND and OR in capitals are names, except where only an operator can stand. */
static es_token_kind operator_kind(es_token token)
{
    size_t length = (size_t)(token.end - token.start);
    if (token.kind == ES_TOKEN_NAME && length == 3 && strncasecmp(token.start, "and", 3) == 0)
        return ES_TOKEN_AND;
    if (token.kind == ES_TOKEN_NAME && length == 2 && strncasecmp(token.start, "or", 2) == 0)
        return ES_TOKEN_OR;
    return token.kind;
}

static es_status parse_level(es_parser *p, const level *at_level, es_value *value)
{
    const char *at = p->token.start;
    ES_TRY(at_level->operand(p, value));
    for (;;) {
        es_token_kind sign = operator_kind(p->token);
        if (sign != at_level->signs[0] && sign != at_level->signs[1])
            return ES_OK;
        ES_TRY(require(p, at, *value, at_level->type));
        advance(p);
        at = p->token.start;
        es_value right;
        ES_TRY(at_level->operand(p, &right));
        ES_TRY(require(p, at, right, at_level->type));
        combine(p, at_level->ops[sign != at_level->signs[0]], value, right);
    }
}

/* product = signed (("*" | "/") signed)* */
static es_status parse_product(es_parser *p, es_value *value)
{
    static const level product = {
        parse_signed, ES_NUMBER, {ES_TOKEN_TIMES, ES_TOKEN_DIVIDE}, {ES_OP_MUL, ES_OP_DIV}};
    return parse_level(p, &product, value);
}

/* sum = product (("+" | "-") product)* */
static es_status parse_sum(es_parser *p, es_value *value)
{
    static const level sum = {
        parse_product, ES_NUMBER, {ES_TOKEN_PLUS, ES_TOKEN_MINUS}, {ES_OP_ADD, ES_OP_SUB}};
    return parse_level(p, &sum, value);
}

static es_node compare(es_graph *graph, es_token_kind sign, es_node a, es_node b)
{
    switch (sign) {
    case ES_TOKEN_LT: return es_binary(graph, ES_OP_LT, a, b);
    case ES_TOKEN_LE: return es_binary(graph, ES_OP_LE, a, b);
    case ES_TOKEN_GT: return es_binary(graph, ES_OP_LT, b, a);
    case ES_TOKEN_GE: return es_binary(graph, ES_OP_LE, b, a);
    default: return es_binary(graph, sign == ES_TOKEN_EQ ? ES_OP_EQ : ES_OP_NE, a, b);
    }
}

/* comparison = sum (("<" | "<=" | ">" | ">=" | "==" | "!=") sum)*
 * A chain holds if each link does. Two conditions may be compared with == and !=. */
static es_status parse_comparison(es_parser *p, es_value *value)
{
    es_graph *graph = p->scope->graph;
    const char *at = p->token.start;
    ES_TRY(parse_sum(p, value));
    es_value left = *value;
    for (bool first = true; p->token.kind >= ES_TOKEN_LT; first = false) {
        es_token_kind sign = p->token.kind;
        if (sign < ES_TOKEN_EQ)
            ES_TRY(require(p, at, left, ES_NUMBER));
        advance(p);
        at = p->token.start;
        es_value right;
        ES_TRY(parse_sum(p, &right));
        ES_TRY(require(p, at, right, left.type));
        es_node link = compare(graph, sign, left.node, right.node);
        *value =
            (es_value){first ? link : es_binary(graph, ES_OP_AND, value->node, link), ES_CONDITION};
        left = right;
    }
    return ES_OK;
}

/* not = "not" not | comparison */
static es_status parse_not(es_parser *p, es_value *value)
{
    if (!match(p, ES_TOKEN_NOT))
        return parse_comparison(p, value);
    ES_TRY(descend(p, parse_not, ES_CONDITION, value));
    value->node = es_unary(p->scope->graph, ES_OP_NOT, value->node);
    return ES_OK;
}

/* and = not ("and" not)* */
static es_status parse_and(es_parser *p, es_value *value)
{
    static const level all = {parse_not, ES_CONDITION, {ES_TOKEN_AND, ES_TOKEN_AND}, {ES_OP_AND}};
    return parse_level(p, &all, value);
}

/* formula = and ("or" and)* */
static es_status parse_or(es_parser *p, es_value *value)
{
    static const level any = {parse_and, ES_CONDITION, {ES_TOKEN_OR, ES_TOKEN_OR}, {ES_OP_OR}};
    return parse_level(p, &any, value);
}

es_status es_parse(es_scope *scope, const char *text, es_place place, es_type type, es_value *value,
                   es_error *err)
{
    es_parser parser = {scope, text, place, err, .token = {.start = text, .end = text}};
    advance(&parser);
    ES_TRY(es_parser_formula(&parser, type, value));
    ES_TRY(es_parser_expect(&parser, ES_TOKEN_END, "an operator"));
    return scope->graph->failed ? es_fail_at(err, place, "the formulas are too large") : ES_OK;
}
