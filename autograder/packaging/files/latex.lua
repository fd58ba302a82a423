-- A Pandoc filter for the LaTeX that Pandoc would drop or run together on its way to Typst.

local function split(text, mark)
  local parts = {}
  for part in (text .. mark):gmatch("(.-)" .. mark) do table.insert(parts, part) end
  return parts
end

local function as_typst(latex)
  if not latex:match("%S") then return '""' end
  local formula = pandoc.Pandoc({ pandoc.Plain({ pandoc.Math("InlineMath", latex) }) })
  local typst = pandoc.write(formula, "typst", { wrap_text = "none" }):match("^%s*%$(.-)%$%s*$")
  return typst or error("this formula cannot be read: " .. latex, 0)
end

-- Typst draws only the rules that lie between cells.
local function inner(rules, size)
  local list = ""
  for _, at in ipairs(rules) do
    if 0 < at and at < size then list = list .. at .. "," end
  end
  return list
end

-- A Typst matrix, with the rules of a Butcher tableau or an augmented matrix.
local function as_matrix(columns, body)
  local vertical, horizontal, rows, width = {}, {}, {}, 1
  for _, row in ipairs(split(body, "\\\\")) do
    local cells, rules = row:gsub("^%[.-%]", ""):gsub("\\hline", "")
    if rules > 0 then table.insert(horizontal, #rows) end
    if cells:match("%S") then
      table.insert(rows, split(cells, "&"))
      width = math.max(width, #rows[#rows])
    end
  end
  for at in columns:gmatch("()|") do
    table.insert(vertical, (select(2, columns:sub(1, at):gsub("[lcr]", ""))))
  end
  for number, row in ipairs(rows) do
    for column = 1, width do row[column] = as_typst(row[column] or "") end
    rows[number] = table.concat(row, ", ")
  end
  return ("mat(delim: #none, gap: #0.8em, augment: #(vline: (%s), hline: (%s)), %s)"):format(
    inner(vertical, width), inner(horizontal, #rows), table.concat(rows, "; "))
end

function Math(formula)
  local matrices = {}
  local function kept_aside(columns, body)
    table.insert(matrices, as_matrix(columns, body))
    return "\\text{MATRIX" .. #matrices .. "}"
  end
  formula.text = formula.text
    :gsub("\\left\\{%s*\\begin{array}%b{}(.-)\\end{array}%s*\\right%.", "\\begin{cases}%1\\end{cases}")
    :gsub("\\begin{cases}.-\\end{cases}", function(cases) return cases:gsub("&", "&\\quad ") end)
    :gsub("\\begin{array}(%b{})(.-)\\end{array}", kept_aside)
    :gsub("\\begin{matrix}(.-)\\end{matrix}", function(body) return kept_aside("", body) end)
  if #matrices == 0 then return formula end
  local text = as_typst(formula.text):gsub('upright%("MATRIX(%d+)"%)', function(number)
    return matrices[tonumber(number)]
  end)
  local space = formula.mathtype == "DisplayMath" and " " or ""
  return pandoc.RawInline("typst", "$" .. space .. text .. space .. "$")
end

-- Such as an align with no dollars round it, or \textbf.
local function read_latex(raw)
  return pandoc.read(raw.text, "latex").blocks:walk({ Math = Math })
end

function RawBlock(raw)
  return raw.format == "tex" and read_latex(raw) or nil
end

function RawInline(raw)
  return raw.format == "tex" and pandoc.utils.blocks_to_inlines(read_latex(raw)) or nil
end
