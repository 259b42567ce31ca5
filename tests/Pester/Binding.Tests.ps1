BeforeAll {
    Import-Module "$PSScriptRoot/../../out/Sola"
    Import-Module "$PSScriptRoot/Support/Support.psm1"
    Copy-SampleData $TestDrive
    Push-Location -LiteralPath $TestDrive
    $script:pair = @{ Kernel = Get-SolaKernel kernels.fits; Noise = Get-SolaNoise noise.fits; GridSize = 48 }
    $script:shape = @{ Quantity = 'vx'; Fwhm = 15 }
    $script:target = New-SolaTarget 1 @shape -DepthFwhm 2
    $script:inversion = $target | Invoke-SolaInversion @pair -Mu 1e-7 -WarningAction Ignore

    function Assert-SameMisfit([Sola.Data.Target] $Other) {
        $misfit = ($Other | Invoke-SolaInversion @pair -Mu 1e-7 -WarningAction Ignore).Misfit
        [Math]::Abs($misfit / $inversion.Misfit - 1) | Should -BeLessThan 1e-9
    }
}

AfterAll {
    Pop-Location
}

Describe 'Every parameter of every cmdlet' {
    BeforeAll {
        $script:parameters = foreach ($cmdlet in Get-Command -Module Sola) {
            foreach ($property in $cmdlet.ImplementingType.GetProperties()) {
                if ($property.IsDefined([Parameter], $true)) {
                    $type = $property.PropertyType
                    [pscustomobject] @{
                        Label      = "$cmdlet -$($property.Name)"
                        Name       = $property.Name
                        Type       = $type
                        Item       = $type.GetElementType() ?? [Nullable]::GetUnderlyingType($type) ?? $type
                        Attributes = $property.GetCustomAttributes($true).ForEach{ $_.GetType() }
                    }
                }
            }
        }
    }

    It 'has [OneNumber] if it takes a number, and [Numbers] if it takes several' {
        $numeric = $parameters | Where-Object { $_.Item.IsPrimitive -and $_.Item -notin [bool], [char] }
        $numeric.Count | Should -BeGreaterThan 50
        $numeric | Where-Object { "$($_.Type.IsArray ? 'Numbers' : 'OneNumber')Attribute" -notin $_.Attributes.Name } |
            ForEach-Object Label | Should -BeNullOrEmpty
    }

    It 'has [ObjectOrPath] of its own type if it takes what a file can hold' {
        $stored = (Get-Command -Module Sola -Verb Get -ParameterName LiteralPath).OutputType.Type +
            [Sola.Data.InversionResult]
        $objects = $parameters | Where-Object Item -In $stored
        $objects.Count | Should -BeGreaterThan 15
        $objects |
            Where-Object { $_.Type -notin $_.Attributes.Where{ $_.Name -like 'ObjectOrPath*' }.GenericTypeArguments } |
            ForEach-Object Label | Should -BeNullOrEmpty
    }

    It "has [LiveObject] if it takes any other of Sola's objects" {
        $parameters | Where-Object { $_.Item.IsClass -and $_.Item.Namespace -like 'Sola*' } |
            Where-Object { -not ($_.Attributes.Name -match '^(LiveObject|ObjectOrPath)') } |
            ForEach-Object Label | Should -BeNullOrEmpty
    }

    It 'has a usual range in UsualRange.cs if it takes a real number, or is listed here as having none' {
        $none = 'Angle', 'Azimuth', 'Background', 'ColorLimit', 'CrossTalkWeight', 'FromMeridian', 'Inclination',
            'Latitude', 'Longitude', 'Mu', 'NoiseLevel', 'Scale', 'SpreadWeight', 'Step', 'Tolerance', 'UniformFlow',
            'WhiteNoise'
        $ranges = (Get-Command New-SolaTarget).ImplementingType.Assembly.GetType('Sola.PowerShell.Binding.UsualRange')
        $parameters | Where-Object { $_.Item -eq [double] -and $_.Name -notin $none -and -not $ranges::Of($_.Name) } |
            ForEach-Object Label | Should -BeNullOrEmpty
    }
}

Describe 'A number' {
    It 'cannot be empty in <_>' -ForEach @(
        { $target | Invoke-SolaInversion @pair -Mu '' }
        { $target | Invoke-SolaInversion @pair -CrossTalkWeight ' ' }
        { $target | Invoke-SolaInversion @pair -Mu @('') }
        { New-SolaTarget -Depth 1, '' -DepthFwhm 2 }
        { New-SolaTarget -Depth 1, $null -DepthFwhm 2 }
    ) {
        $_ | Should -Throw '*would take for 0*'
    }

    It 'cannot be an unset variable, unless that gives the default' {
        { $target | Invoke-SolaInversion @pair -CrossTalkWeight $null } | Should -Throw '*-CrossTalkWeight is null*'
        (Get-SolaKernel kernels.fits -PixelSize $null).PixelSize | Should -Be $pair.Kernel.PixelSize
    }

    It 'that is empty in a pipeline costs only its own item' {
        $targets = '1', '', '2' | New-SolaTarget -DepthFwhm 2 -ErrorVariable errors -ErrorAction SilentlyContinue

        $targets.Depth | Should -Be 1, 2
        "$errors" | Should -BeLike '*Depth*empty*'
    }

    It 'may be a list of one' {
        ($target | Invoke-SolaInversion @pair -Mu @(1e-7) -WarningAction Ignore).Misfit | Should -Be $inversion.Misfit
        (New-SolaTarget 1 -Fwhm ([Collections.Generic.List[double]] @(12)) -DepthFwhm @(, @('3'))).Fwhm | Should -Be 12
    }

    It 'cannot be several, or none' {
        { $target | Invoke-SolaInversion @pair -Mu 1e-7, 1e-6 } | Should -Throw '*-Mu takes one*Measure-SolaLCurve*'
        { New-SolaTarget 1 -DepthFwhm 1, 5 } | Should -Throw '*-DepthFwhm takes one number, and was given 2*'
        { New-SolaTarget 1 -DepthFwhm @() } | Should -Throw '*-DepthFwhm takes one number*empty*'
    }

    It 'for -Noise leads to -NoiseLevel' {
        { $target | Invoke-SolaInversion -Kernel $pair.Kernel -Noise 30 } | Should -Throw '*-NoiseLevel 30*'
    }

    It 'in the wrong unit gets one warning, with the value that was meant' {
        $null = 1, 2 | New-SolaTarget -DepthFwhm 2000 -WarningVariable warnings -WarningAction SilentlyContinue
        "$warnings" | Should -Be '-DepthFwhm is in Mm, so 2000 is unusually large. If you meant 2000 km, give 2.'

        { 1, 3500 | New-SolaTarget -DepthFwhm 2 -WarningAction Stop 3> $null } | Should -Throw '*3500 km, give 3.5.'
        { New-SolaNoise (New-SolaMeasurement f oi 8) -Hours 86400 -WarningAction Stop 3> $null } |
            Should -Throw '*86400 seconds, give 24.'
        { Get-SolaTravelTime tau.fits -PixelSize 0.12 -WarningAction Stop 3> $null } | Should -Throw '*give 1.458.'
    }

    It 'that suits the whole Sun gets none' {
        0, -0.5, 200, 690 | New-SolaTarget -Fwhm 400 -DepthFwhm 100 -WarningAction Stop | Should -HaveCount 4
    }
}

Describe 'A path in place of an object' {
    BeforeAll {
        $inversion | Export-SolaData 'run[1].fits'
        $script:mean = ($inversion | Get-SolaMap (Get-SolaTravelTime tau.fits) -WarningAction Ignore).Mean
    }

    It 'is read for kernels and noise' {
        $files = @{ Kernel = 'kernels.fits'; Noise = Get-Item noise.fits; GridSize = 48 }
        ($target | Invoke-SolaInversion @files -Mu 1e-7 -WarningAction Ignore).Misfit | Should -Be $inversion.Misfit
    }

    It 'is read by position, by wildcard, in a list and from the pipeline' {
        $tau = Get-SolaTravelTime tau.fits
        ($inversion | Get-SolaMap tau.fits -WarningAction Ignore).Mean | Should -Be $mean
        (Get-SolaMap ta*.fits, $tau -Inversion 'run[1].fits' -WarningAction Ignore).Mean | Should -Be $mean, $mean
        (Get-ChildItem run*.fits | Get-SolaMap $tau -WarningAction Ignore).Mean | Should -Be $mean
    }

    It 'is refused where it is <Case>' -ForEach @(
        @{ Case = 'missing'; Kernel = 'absent.fits'; Message = '*Kernel*absent.fits*' }
        @{ Case = 'empty'; Kernel = ''; Message = '*empty*Get-SolaKernel*' }
        @{ Case = 'of another kind'; Kernel = 'noise.fits'; Message = '*holds noise, not kernels*' }
        @{ Case = 'one of two'; Kernel = 'kernels.fits', 'kernels.fits'; Message = '*takes one*gave 2*' }
    ) {
        { $target | Invoke-SolaInversion -Kernel $Kernel -Noise $pair.Noise } | Should -Throw $Message
    }

    It 'is refused where it holds no inversion' {
        { Get-SolaMap tau.fits -Inversion noise.fits } | Should -Throw '*noise.fits*holds a NoiseCovariance*'
    }

    It "gives the reader's warnings as the cmdlet's own" {
        Set-Content shallow.txt (0..200 | ForEach-Object {
                $depth = 0.002 + 0.04 * $_ / 200
                $density = [Math]::Pow($depth, 1.5)
                "$(1.003 - $depth) $(3.566e7 * [Math]::Sqrt($depth)) $density $(7.63e14 * $density * $depth)"
            })
        $null = Get-SolaModel shallow.txt -WarningVariable expected -WarningAction SilentlyContinue
        $expected | Should -Not -BeNullOrEmpty

        { New-SolaTravelTime $pair.Kernel -Supergranule -Model shallow.txt -WarningAction Stop 3> $null } |
            Should -Throw "*$([WildcardPattern]::Escape($expected[0]))"
    }
}

Describe 'New-SolaTarget' {
    It 'takes the columns of a table' {
        $targets = 'depth,Quantity,Fwhm,DepthFwhm,Note', '1,vx,15,2,first', '3.5,vz,20,2.5,' | ConvertFrom-Csv |
            New-SolaTarget

        $targets | ForEach-Object { "$($_.Depth) $($_.Quantity) $($_.Fwhm) $($_.DepthFwhm)" } |
            Should -Be '1 vx 15 2', '3.5 vz 20 2.5'
    }

    It 'takes from its parameters what the table lacks, and refuses an empty cell' {
        $targets = 'Depth,Fwhm', '1,15', ',18', '3,', '4,20' | ConvertFrom-Csv |
            New-SolaTarget -DepthFwhm 2 -ErrorVariable errors -ErrorAction SilentlyContinue

        $targets.Depth | Should -Be 1, 4
        $targets.Fwhm | Should -Be 15, 20
        $errors | Should -HaveCount 2
    }

    It 'gives the depth to <_>' -ForEach @(
        { [Math]::Pow(0.5, ($_ - 1) * ($_ - 1)) }
        { [Math]::Pow(0.5, ($PSItem - $args[1]) * ($PSItem - $args[1])) }
        { [Math]::Pow(0.5, ($args[0] - 1) * ($args[0] - 1)) }
    ) {
        Assert-SameMisfit (New-SolaTarget 1 @shape -DepthProfile $_ -WarningAction Stop)
    }

    It "leaves a loop's `$_ alone in a block that names the depth" {
        1 | ForEach-Object {
            $block = { param($z) [Math]::Pow(0.5, ($z - $_) * ($z - $_)) }
            Assert-SameMisfit (New-SolaTarget @shape -DepthProfile $block)
        }
    }

    It 'warns once that <_> ignores the depth' -ForEach '1', 'exp(-$depth)', 'param($z, $centre) $centre', '$args[1]' {
        $block = [scriptblock]::Create($_)
        $null = 1, 2 | New-SolaTarget -DepthProfile $block -WarningVariable warnings -WarningAction SilentlyContinue

        $warnings | Should -HaveCount 1
        "$warnings" | Should -BeLike '*never reads the depth*'
    }
}

Describe 'An index into Values' {
    BeforeAll {
        $rows = ((0..3), (10..13), (20..23)), ((100..103), (110..113), (120..123))
        $script:values = (New-SolaTravelTime -Values $rows -PixelSize 1.46 -AxisOrder measurement, y, x).Values
    }

    It 'gives a number, a row or a smaller array' {
        $values[1, 2, 3] | Should -Be 123
        $values[1, 2] | Should -Be 120, 121, 122, 123
        $values[1].Shape | Should -Be 3, 4
        $values[1][2] | Should -Be 120, 121, 122, 123
        $values[0][1][2] | Should -Be 12
    }

    It 'counts back from -1' {
        $values[-1, -3, -2] | Should -Be 102
        $values[0][-1, -1] | Should -Be 23
    }

    It 'takes what PowerShell takes for a whole number, and works on a wrapped array' {
        $one = Write-Output 1
        (Write-Output $values)[$one, '2', (5 / 2)] | Should -Be 122
    }

    It 'is an error in <_>' -ForEach @(
        { $values[2] }, { $values[0, 3, 0] }, { $values[0, 0, -5] }, { $values[0, 0, 0, 0] }, { $values[0..1] }
    ) {
        Set-StrictMode -Off
        $_ | Should -Throw '*is outside double`[2, 3, 4`]*'
    }
}

Describe 'Kernels on another pixel than the maps' {
    It 'are refused with the way to make matching ones' {
        $tau = Get-SolaTravelTime tau.fits -PixelSize 1.4577 -WarningAction Ignore
        { $inversion | Get-SolaMap $tau -ErrorAction Stop } | Should -Throw '*1.4577*New-SolaKernel*-TravelTime*'
    }
}
