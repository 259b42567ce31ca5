BeforeDiscovery {
    . "$PSScriptRoot/../../build/HelpPage.ps1"
    $script:cmdlets = (Import-Module "$PSScriptRoot/../../out/Sola" -PassThru).ExportedCmdlets.Keys | Sort-Object
    $script:examples = foreach ($page in Get-ChildItem -LiteralPath "$PSScriptRoot/../../docs/cmdlets" -Filter *.md) {
        foreach ($example in (Read-HelpPage $page.FullName).Examples) {
            @{ Cmdlet = $page.BaseName; Title = $example.Title; Code = $example.Code; Runs = $example.Runs }
        }
    }
}

BeforeAll {
    Import-Module "$PSScriptRoot/../../out/Sola"
    Import-Module "$PSScriptRoot/Support/Support.psm1"
    . "$PSScriptRoot/../../build/HelpPage.ps1"

    function Get-OwnParameter([string] $Cmdlet) {
        (Get-Command $Cmdlet).Parameters.Keys |
            Where-Object { $_ -notin [Management.Automation.Cmdlet]::CommonParameters } | Sort-Object
    }
}

Describe 'The help of <_>' -ForEach $cmdlets {
    It 'has a synopsis, a description, outputs and an example' {
        $help = Get-Help $_ -Full
        $help.Synopsis | Should -Match '^[A-Z].*\.$'
        $help.description.Text | Should -Not -BeNullOrEmpty
        $help.returnValues.returnValue.description.Text | Should -Not -BeNullOrEmpty
        $help.examples.example.code | Should -Not -BeNullOrEmpty
    }

    It 'describes every parameter' {
        $described = (Get-Help $_ -Full).parameters.parameter | Where-Object { $_.description.Text } |
            ForEach-Object name
        Get-OwnParameter $_ | Where-Object { $_ -notin $described } | Should -BeNullOrEmpty
    }

    It 'has nothing on its page that Get-Help would drop' {
        $page = Read-HelpPage (Get-RepositoryPath "docs/cmdlets/$_.md")
        $parameters = Get-OwnParameter $_
        $page.Parameters.Keys | Where-Object { $_.TrimStart('-') -cnotin $parameters } | Should -BeNullOrEmpty
        $page.Sections | Where-Object { $_ -notin 'Description', 'Parameters', 'Outputs', 'Notes', 'Examples' } |
            Should -BeNullOrEmpty
    }
}

Describe 'Examples' {
    It '<Cmdlet>: "<Title>" runs' -ForEach $examples.Where{ $_.Runs } {
        $folder = Join-Path $TestDrive ([guid]::NewGuid())
        Copy-SampleData $folder

        # A runspace of its own, so that no example leans on the variables of another.
        $shell = [powershell]::Create()
        try {
            $null = $shell.AddCommand('Import-Module').AddArgument((Get-RepositoryPath out/Sola)).
                AddStatement().AddCommand('Set-Location').AddParameter('LiteralPath', $folder).
                AddStatement().AddScript($Code).AddCommand('Out-String').Invoke()
            $shell.Streams.Error | Should -BeNullOrEmpty
        }
        finally {
            $shell.Dispose()
        }
    }

    It '<Cmdlet>: "<Title>" names only cmdlets and parameters that exist' -ForEach $examples.Where{ -not $_.Runs } {
        $calls = [scriptblock]::Create($Code).Ast.FindAll({
                $args[0] -is [Management.Automation.Language.CommandAst] -and $args[0].GetCommandName() -like '*-Sola*'
            }, $true)
        $calls | Should -Not -BeNullOrEmpty
        foreach ($call in $calls) {
            $known = (Get-Command $call.GetCommandName() -ErrorAction Stop).Parameters.Keys
            $call.CommandElements.Where{ $_ -is [Management.Automation.Language.CommandParameterAst] }.ParameterName |
                Where-Object { $_ -and $_ -notin $known } | Should -BeNullOrEmpty
        }
    }
}

Describe 'Tab completion' {
    It 'offers the quantities for <_> -Quantity' -ForEach (Get-Command -Module Sola -ParameterName Quantity).Name {
        (TabExpansion2 "$_ -Quantity vx,v").CompletionMatches.CompletionText | Should -Be vx, vy, vz
    }

    It 'offers only filters and geometries that are accepted' {
        $filters, $geometries = 'Filter', 'Geometry' |
            ForEach-Object { , (TabExpansion2 "New-SolaMeasurement -$_ ").CompletionMatches.CompletionText }
        New-SolaMeasurement $filters ($geometries -notlike 'holo-*') 14 | Should -HaveCount (7 * 6)
        New-SolaMeasurement p2 ($geometries -like 'holo-*') -FocusDepth 3 -Pupil 8, 20 | Should -HaveCount 4
    }
}

Describe 'about_Sola' {
    It 'names every cmdlet, and no other' {
        $named = [regex]::Matches((Get-Help about_Sola), '\b[A-Z][A-Za-z]+-Sola\w+').Value | Sort-Object -Unique
        $named | Should -Be ((Get-Command -Module Sola).Name | Sort-Object)
    }

    It 'shows a main job that runs' {
        New-SolaCube -Supergranule -Size 64 -Hours 4 -Seed 1 | Export-SolaData "$TestDrive/cube.fits"
        (Get-Help about_Sola) -match '(?s)THE MAIN JOB\n(.*?)\n\n' | Should -BeTrue
        $null = Invoke-ChildShell -ArgumentList $TestDrive, $Matches[1] {
            Set-Location -LiteralPath $args[0]
            & ([scriptblock]::Create($args[1]))
        }
        "$TestDrive/flows.fits", "$TestDrive/kernel.png" | Should -Exist
    }
}
