# Sola and its dependencies live in a load context of their own, so other modules may use other versions of them.
$loader = [Reflection.Assembly]::LoadFile([IO.Path]::Combine($PSScriptRoot, 'lib', 'Sola.Loader.dll'))
$context = $loader.GetType('Sola.Loader.ModuleContext')::Instance

# Sola.Core has no cmdlets: importing it lets scripts name its types.
Import-Module -Assembly $context.LoadFromAssemblyName('Sola.Core')

# -Assembly exports nothing from an assembly that the session has seen before, so a second import needs -ModuleInfo.
Import-Module -ModuleInfo (Import-Module -Assembly $context.LoadFromAssemblyName('Sola.PowerShell') -PassThru)
