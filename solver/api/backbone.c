/* The API's backbone. */
#include "solver/api/names.h"
#include "solver/api/query.h"

typedef VECTOR(icd_literal) LiteralList;

static void find_backbone(Query *query, void *argument) {
  LiteralList *list = argument;
  query_prepare(query);
  const Names names = names_create(query->scratch, handle_layout(query->handle));
  bool *is_asked = NEW(query->scratch, bool, layout_wires(names.layout));
  EACH (wire, names.wires) is_asked[*wire] = names.is_shown[*wire];
  const char *input = solver_backbone(query->scratch, query->layout, is_asked, &query->settings);
  query->report->satisfiable = input;
  if (!input) return;
  const Layout *layout = names.layout;
  const bool has_names =
      layout->signals.count && (!layout->is_dimacs || layout->is_named || query->handle->options[SET_NAMES].given);
  const char **texts = has_names ? names_of_variables(query->answer, &names, true) : NULL;
  RESERVE(query->answer, *list, 1);
  for (int32_t variable = 1; (size_t)variable <= names.wires.count; variable++) {
    const uint32_t wire = names.wires.at[variable - 1];
    if (is_asked[wire] && input[wire] != '*')
      PUSH(query->answer, *list,
           (icd_literal){input[wire] == '1' ? variable : -variable, texts ? texts[variable - 1] : NULL});
  }
}

icd_status icd_backbone(icd *handle, const icd_literal **literals, size_t *count) {
  LiteralList list = {0};
  const icd_status status = query_run(handle, find_backbone, &list);
  *literals = status == ICD_OK ? list.at : NULL;
  *count = status == ICD_OK ? list.count : 0;
  return status;
}
