# Completion for @NAME@, in Windows PowerShell 5.1 and PowerShell 7.
Register-ArgumentCompleter -Native -CommandName '@NAME@', '@NAME@.cmd', '@NAME@.ps1' -ScriptBlock {
  param($wordToComplete, $commandAst, $cursorPosition)

  # The kinds of an option's operands.
  function Get-Operands([string] $option) {
    switch -CaseSensitive ($option) {
    @OPERANDS@
    }
  }

  $options = @(
    @OPTIONS@
  )
  $style = '@STYLE@'
  $plain = '@FIRST@'
  $pending = @()
  $previous = ''
  $hasProgram = $ended = $false
  $elements = @($commandAst.CommandElements | Select-Object -Skip 1)
  $last = $elements | Where-Object { $_.Extent.StartOffset -lt $cursorPosition -and $_.Extent.EndOffset -ge $cursorPosition }
  $current = if ($last) { $last.Extent.Text.Substring(0, $cursorPosition - $last.Extent.StartOffset) } else { '' }

  foreach ($element in $elements | Where-Object { $_.Extent.EndOffset -lt $cursorPosition }) {
    $word = $element.Extent.Text -replace '[''"`]'
    if ($pending.Count -and $pending[0] -eq 'command') {
      if ($word -notlike '*=*') { $hasProgram = $true }
      if ($word -in ';', '\;' -or ($style -eq 'find' -and $word -eq '+' -and $previous -in '{}', '<>')) {
        $pending = @()
        $hasProgram = $false
      }
    } elseif ($pending.Count) {
      $pending = @($pending | Select-Object -Skip 1)
    } elseif ($ended -or $word -notlike '-?*') {
      $plain = '@LATER@'
    } elseif ($style -eq 'getopt' -and $word -eq '--') {
      $ended = $true
    } elseif ($style -eq 'getopt' -and $word -notlike '--*') {
      # In a cluster, the first letter that takes a value takes the rest of the word.
      for ($at = 1; $at -lt $word.Length -and -not $pending.Count; $at++) { $pending = @(Get-Operands "-$($word[$at])") }
      if ($at -lt $word.Length -and $pending[0] -ne 'command') { $pending = @() }
    } elseif ($word -notlike '*=*') {
      $pending = @(Get-Operands $word)
    }
    $previous = $word
  }

  $prefix = ''
  if ($pending.Count) {
    $kind = if ($hasProgram) { 'file' } else { $pending[0] }
  } elseif ($ended -or $current -notlike '-*') {
    $kind = $plain
  } elseif ($current -match '^--[^=]*=') {
    $prefix = $Matches[0]
    $kind = (@(Get-Operands $prefix) + 'text')[0]
  } else {
    $kind = 'option'
  }
  if ($kind -like 'list:*' -and $current -match '^.*,') { $prefix = $Matches[0] }
  $typed = $current.Substring($prefix.Length)

  $completers = [System.Management.Automation.CompletionCompleters]
  $offered = switch -Wildcard ($kind) {
    'file' { $completers::CompleteFilename($typed) }
    'folder' { $completers::CompleteFilename($typed) | Where-Object ResultType -EQ ProviderContainer }
    'command' {
      $programs = Get-Command "$([WildcardPattern]::Escape($typed))*" -CommandType Application -ErrorAction Ignore
      foreach ($name in $programs.Name | Sort-Object -Unique) { @{ CompletionText = $name; ResultType = 'Command'; ToolTip = $name } }
    }
    'option' {
      foreach ($option in $options) {
        $name, $summary = $option -split ' ', 2
        if ($name.StartsWith($typed, 'Ordinal')) { @{ CompletionText = $name; ResultType = 'ParameterName'; ToolTip = $summary } }
      }
    }
    '*:*' {
      foreach ($name in ($kind -split ':', 2)[1] -split ',') {
        if ($name.StartsWith($typed, 'Ordinal')) { @{ CompletionText = $name; ResultType = 'ParameterValue'; ToolTip = $name } }
      }
    }
  }
  # PowerShell replaces only what follows the last comma. Given nothing, it offers file names.
  $kept = $prefix -replace '^.*,'
  foreach ($each in $offered) {
    [System.Management.Automation.CompletionResult]::new(
      $kept + $each.CompletionText, $each.CompletionText, $each.ResultType, $each.ToolTip)
  }
}
